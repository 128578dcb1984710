//! The ORCA kernel against the dodgy crate's.

#[path = "common/meetings.rs"]
mod meetings;

use flaneur_continuous::kernels::Solver;

#[test]
fn the_velocity_is_that_of_another_implementation() {
    let (mut solver, mut turned, mut infeasible) = (Solver::default(), 0, 0);
    let mut inexact = 0;
    for meeting in meetings::random(3000) {
        let (ours, theirs) = (meeting.ours(&mut solver), meeting.theirs());
        // Theirs is in single precision, which shows where two edges are nearly parallel.
        assert!(ours.distance(theirs) < 0.05, "{ours} and {theirs}");
        inexact += usize::from(ours.distance(theirs) > 1e-3);
        turned += usize::from(ours.distance(meeting.preferred) > 0.05);
        infeasible += usize::from(
            solver.planes.iter().any(|plane| ours.dot(plane.normal) < plane.least - 1e-6),
        );
    }
    assert!(inexact < 15, "{inexact}");
    assert!(turned > 1500 && (100..2500).contains(&infeasible), "{turned} {infeasible}");
}
