//! Locks, which keep the search from changing parts of a layout.

use super::layout::{EdgeKind, Layout};
use crate::brief::Brief;

impl Layout {
    /// Locks parts of the layout, and returns whether it found any. `name_or_group` is the name of
    /// a plot, an entrance or a plot type. It may also be `sites`, `paths` or `walls`, which locks
    /// all parts of that kind. A plot that is locked also stores its present name.
    pub fn lock(&mut self, name_or_group: &str, brief: &Brief) -> bool {
        let plot_type = brief.plot_type_named(name_or_group);
        let mut locks = Vec::new();
        let names = self.plot_names(brief);
        let plots = self.plots.iter_mut().zip(names).filter(|(plot, name)| {
            let has_named_type = plot_type.is_some() && plot.plot_type == plot_type;
            name_or_group == "sites" || name == name_or_group || has_named_type
        });
        for (plot, name) in plots {
            // The name is stored, because a generated name would change with the plots around it.
            plot.name = name;
            locks.push(&mut plot.is_locked);
        }
        let edges = self.edges.iter_mut().filter(|edge| {
            name_or_group == "paths" && edge.kind.is_path()
                || name_or_group == "walls" && edge.kind == EdgeKind::Wall
        });
        locks.extend(edges.map(|edge| &mut edge.is_locked));
        let entrances = self.nodes.iter_mut().filter_map(|node| node.entrance.as_mut());
        locks.extend(
            entrances
                .filter(|entrance| entrance.name == name_or_group)
                .map(|entrance| &mut entrance.is_locked),
        );
        let has_found_any = !locks.is_empty();
        for is_locked in locks {
            *is_locked = true;
        }
        has_found_any
    }

    /// Lets all entrances move.
    pub fn free_entrances(&mut self) {
        self.nodes
            .iter_mut()
            .filter_map(|node| node.entrance.as_mut())
            .for_each(|entrance| entrance.is_locked = false);
    }
}
