//! One recording beside its simulations before and after a calibration, to be judged by eye.

use flaneur_base::Result;
use flaneur_site::Site;
use flaneur_tracks::Tracks;

use super::excerpt::ExcerptRole;
use super::problem::FitProblem;
use super::result::Calibration;
use super::runs::CandidateSetup;

/// A recording, and two simulations of it with the same seed.
#[derive(Debug)]
pub struct BeforeAndAfter<'a> {
    /// The name of the recording.
    pub name: &'a str,
    pub is_held_back: bool,
    pub site: &'a Site,
    pub recorded: &'a Tracks,
    /// The simulation with the starting values.
    pub before: Tracks,
    /// The simulation with the fitted values.
    pub after: Tracks,
    /// The number of nodes that the star graph had in the fit. The star graph is one of the
    /// measures that compare crowds.
    pub nodes: usize,
}

/// Simulates one recording with the starting values, and again with the fitted values.
///
/// It takes the first test recording. If there is none, it takes the first excerpt that was fitted
/// to, because the held-back end of a recording is too short to judge by eye.
pub fn before_and_after<'a>(
    problem: &'a FitProblem,
    calibration: &Calibration,
) -> Result<BeforeAndAfter<'a>> {
    let (role, index) = match problem.excerpts.test_recordings {
        0 => (ExcerptRole::Fitted, 0),
        // Among the held-back excerpts, the test recordings come after the ends of the fitted
        // recordings.
        _ => (ExcerptRole::HeldBack, problem.excerpts.held_back_ends().len()),
    };
    let excerpt = &problem.excerpts.with_role(role)[index];
    let seed = problem.fresh_seeds(1)[0];
    let simulate = |values: &[f64]| -> Result<Tracks> {
        let parameters = problem.space.with_values(values);
        let candidate = CandidateSetup::new(&problem.target, parameters, role)?;
        candidate.for_excerpt(index, excerpt)?.simulate(seed)
    };
    Ok(BeforeAndAfter {
        name: &excerpt.name,
        is_held_back: role == ExcerptRole::HeldBack,
        site: &excerpt.site,
        recorded: excerpt.tracks(),
        before: simulate(&problem.space.start)?,
        after: simulate(&calibration.values())?,
        nodes: problem.settings.objective.nodes,
    })
}
