//! The notes and figures that the layout commands share.

use flaneur_base::{Spelling, quoted_list};
use flaneur_design::{Brief, Costs, Layout, LayoutScore, NEEDS, Plot, ScoredLayout};
use serde_json::{Map, Value, json};

use crate::commands::joined;

/// The notes as a page shows them, with their parameters spelled as flags.
pub(super) fn spelled(notes: &[String]) -> Vec<String> {
    notes.iter().map(|note| Spelling::Flag.apply(note)).collect()
}

/// Returns a note if no plot met some needs of the shoppers. Each type of plot meets at most one
/// need.
///
/// The note lists the types that the brief wishes for and the layout lacks. Then it lists the needs
/// for which no type is either wished for or present.
pub(super) fn unmet_note(scored: ScoredLayout, brief: &Brief) -> Option<String> {
    let ScoredLayout { name, layout, score } = scored;
    let counts = layout.plot_counts(brief.plot_types.len());
    let types_with_need =
        || brief.plot_types.iter().enumerate().filter(|(_, plot_type)| plot_type.need.is_some());
    let missing_types = types_with_need()
        .filter(|&(index, _)| brief.wishes[index] > 0 && counts[index] == 0)
        .map(|(_, plot_type)| &plot_type.name[..]);
    let has_type = |need: usize| {
        types_with_need().any(|(index, plot_type)| {
            plot_type.need == Some(need) && brief.wishes[index] + counts[index] > 0
        })
    };
    let needs_without_type =
        (0..NEEDS.len()).filter(|&need| !has_type(need)).map(|need| NEEDS[need]);
    (score.unmet > 0.0).then(|| {
        format!(
            "{name}: {:.0}% of needs find no site, and cost 1 each: {}",
            100.0 * score.unmet,
            quoted_list(missing_types.chain(needs_without_type))
        )
    })
}

/// Returns a layout's score as JSON: its costs, and the figures of each plot.
pub(super) fn figures(layout: &Layout, score: &LayoutScore, brief: &Brief) -> Value {
    let costs = Map::from_iter(
        Costs::NAMES
            .iter()
            .zip(score.costs.values)
            .map(|(name, cost)| (name.replace('-', "_"), cost.into())),
    );
    let plot_figures = |((plot, name), plot_score): ((&Plot, String), _)| {
        let type_name =
            plot.plot_type.map_or("atrium", |plot_type| &brief.plot_types[plot_type].name);
        joined([
            json!({"name": name, "type": type_name, "area": plot.area(), "middle": layout.origin + plot.middle()}),
            json!(plot_score),
        ])
    };
    let named_plots = layout.plots.iter().zip(layout.plot_names(brief));
    let plots = Vec::from_iter(named_plots.zip(&score.plots).map(plot_figures));
    json!({
        "cost": score.costs.total(brief),
        "costs": costs,
        "cost_of_each_run": score.totals,
        "walk": score.walk,
        "unmet": score.unmet,
        "path_width": score.path_width(),
        "walked_width": score.walked_width(),
        "site_ratio": layout.plot_share(),
        "sites": plots,
    })
}
