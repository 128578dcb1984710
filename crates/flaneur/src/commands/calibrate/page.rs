//! A fit's page, with a simulation before and one after.

use flaneur_base::{Result, write_file};
use flaneur_metrics::{MeasuredPlaces, NodeLayout, PathOptions, STEP, evaluate};
use flaneur_report::{Calibration, Exhibit, Report, TrackSet};
use flaneur_tracks::Tracks;

use super::fit::Fit;

impl Fit<'_> {
    /// The page, if one is asked for.
    pub fn report(&self, calibration: &Calibration, notes: &[String]) -> Result<()> {
        let Some(path) = self.options.report else { return Ok(()) };
        // The end of a recording is too short to judge by eye, so only a whole one is shown.
        let tests = self.options.recordings.len() - self.options.fitted;
        let (part, index) =
            if tests > 0 { (1, self.trials[1].len().saturating_sub(tests)) } else { (0, 0) };
        let (Some(trial), seed) = (self.trials[part].get(index), self.seeds("check", 1)[0]) else {
            return Ok(());
        };
        let fitted = Vec::from_iter(calibration.parameters.iter().map(|own| own.value));
        let simulate = |values: &[f64]| {
            Ok(self.subject.prepare(self.space.at(values), self.trials, part)?(index, seed)?.0)
        };
        let tables: [Result<Tracks>; 2] = [&self.space.start, &fitted].map(|own| simulate(own));
        let [before, after] = tables;
        let (before, after) = (before?, after?);
        let name = format!("{}{}", trial.name, [", fitted to", ", held back"][part]);
        let sides = [(&name[..], &trial.reference.table), ("before", &before), ("after", &after)];
        let sides = Vec::from_iter(
            sides
                .into_iter()
                .filter(|own| !own.1.tracks.is_empty())
                .map(|(name, tracks)| TrackSet { name, tracks }),
        );
        let sites = MeasuredPlaces::new(trial.plan.places.clone(), sides[0].tracks, trial.floor());
        let options = flaneur_metrics::CompareOptions {
            path: PathOptions::default(),
            speed_window: STEP,
            cut_off: None,
            nodes: self.options.objective.nodes,
            node_layout: NodeLayout::Centres,
            seed: 1,
        };
        let evaluation = evaluate(
            &Vec::from_iter(sides.iter().map(|own| own.tracks)),
            trial.floor(),
            &sites,
            &options,
        )?;
        let exhibit = Exhibit::new(sides, trial.floor(), &sites);
        let comparison =
            Report { title: None, exhibit: &exhibit, evaluation: &evaluation, notes: &sites.notes };
        write_file(path, calibration.page(&comparison, notes).as_bytes())
    }
}
