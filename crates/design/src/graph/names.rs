//! The names that plots have in files and reports.

use super::layout::Layout;
use crate::brief::Brief;

impl Layout {
    /// Returns a unique name for each plot: the name that the user gave, or else the name of its
    /// type. A number is added where needed.
    pub fn plot_names(&self, brief: &Brief) -> Vec<String> {
        let mut taken = std::collections::BTreeSet::from_iter(
            self.entrances().map(|entrance| entrance.name.to_owned()),
        );
        let mut names = vec![String::new(); self.plots.len()];
        // Plots with a given name come first, so that a generated name cannot take a given one.
        let (given, rest): (Vec<_>, Vec<_>) =
            self.plots.iter().enumerate().partition(|(_, plot)| !plot.name.is_empty());
        for (index, plot) in given.into_iter().chain(rest) {
            let stem = if plot.name.is_empty() {
                plot.plot_type.map_or("atrium", |plot_type| &brief.plot_types[plot_type].name)
            } else {
                &plot.name
            };
            // Given names are numbered as "Cafe", "Cafe 2". Names of types are numbered as "shop
            // 1", "shop 2".
            let is_given = !plot.name.is_empty();
            let unnumbered = (is_given || plot.plot_type.is_none()).then(|| stem.to_owned());
            let first_number: usize = if is_given { 2 } else { 1 };
            let numbered = (first_number..).map(|number| format!("{stem} {number}"));
            let mut candidates = unnumbered.into_iter().chain(numbered);
            names[index] = candidates.find(|name| !taken.contains(name)).unwrap_or_default();
            taken.insert(names[index].clone());
        }
        names
    }
}
