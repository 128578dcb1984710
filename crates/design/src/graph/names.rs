//! The names that plots have in files and reports.

use super::layout::Layout;
use crate::brief::Brief;

impl Layout {
    /// A unique name for each plot: the given one, or else that of its type. A number is added
    /// where needed.
    pub fn plot_names(&self, brief: &Brief) -> Vec<String> {
        let mut taken = std::collections::BTreeSet::from_iter(
            self.entrances().map(|entrance| entrance.name.to_owned()),
        );
        let mut names = vec![String::new(); self.plots.len()];
        let (given, rest): (Vec<_>, Vec<_>) =
            self.plots.iter().enumerate().partition(|(_, plot)| !plot.name.is_empty());
        for (index, plot) in given.into_iter().chain(rest) {
            let stem = if plot.name.is_empty() {
                plot.plot_type.map_or("atrium", |plot_type| &brief.plot_types[plot_type].name)
            } else {
                &plot.name
            };
            let first =
                (!plot.name.is_empty() || plot.plot_type.is_none()).then(|| stem.to_owned());
            let mut candidates = first.into_iter().chain(
                (1 + usize::from(!plot.name.is_empty())..).map(|number| format!("{stem} {number}")),
            );
            names[index] = candidates.find(|name| taken.insert(name.clone())).unwrap_or_default();
        }
        names
    }
}
