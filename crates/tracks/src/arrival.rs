//! The people who enter a simulation, and how to take them from a recording.

use std::collections::BTreeMap;

use flaneur_base::Vec2;

use crate::{Id, Label, Track, Tracks, to_microseconds};

/// A replayed walker enters this many seconds into its track, with its mean velocity over those
/// seconds.
pub const ENTRY_STEP: f64 = 0.4;
/// A track of fewer seconds than this is not replayed.
const LEAST_DURATION: f64 = 2.0;
/// A track that ends nearer than this many metres to its start is not replayed.
const LEAST_TRAVEL: f64 = 2.0;

/// All that a simulation is told about one person.
#[derive(Debug, Clone, PartialEq)]
pub struct Arrival {
    pub id: Id,
    pub time: f64,
    pub position: Vec2,
    pub velocity: Vec2,
    pub goal: Vec2,
    pub gait: Option<String>,
    /// The line of the file that it came from, for messages.
    pub line: Option<u64>,
}

/// The arrivals of everyone in a recording who goes somewhere, in order of id.
pub fn arrivals_of(recorded: &Tracks) -> Vec<Arrival> {
    let travels = |track: &&Track| {
        track.end() - track.start() >= LEAST_DURATION
            && track.points[0].distance(track.last_point()) >= LEAST_TRAVEL
    };
    let arrival = |track: &Track| {
        let time = to_microseconds(track.start() + ENTRY_STEP);
        let position = track.at(time);
        Arrival {
            id: track.id.clone(),
            time,
            position,
            velocity: (position - track.points[0]) / ENTRY_STEP,
            goal: track.last_point(),
            gait: travelling_gait(track, &recorded.labels),
            line: None,
        }
    };
    recorded.tracks.iter().filter(travels).map(arrival).collect()
}

/// The gait in which a track covers the most ground.
fn travelling_gait(track: &Track, labels: &[Label]) -> Option<String> {
    let mut metres_by_gait = BTreeMap::<&str, f64>::new();
    for (pair, &label) in track.points.windows(2).zip(&track.labels) {
        *metres_by_gait.entry(&labels[usize::from(label)].gait).or_default() +=
            pair[0].distance(pair[1]);
    }
    let (gait, _) = metres_by_gait.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    (!gait.is_empty()).then(|| gait.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Source;

    #[test]
    fn only_those_who_go_somewhere_arrive() {
        let to =
            |id, x| Track::new(Id::Number(id), [(10.0, Vec2::ZERO), (14.0, Vec2::new(x, 0.0))]);
        let tracks = vec![to(1, 1.0), to(2, 5.0)];
        let found = arrivals_of(&Tracks { tracks, labels: vec![], source: Source::Recorded });
        let [only] = &found[..] else { panic!("{found:?}") };
        assert_eq!((&only.id, only.time, only.goal.x), (&Id::Number(2), 10.4, 5.0));
        assert!((only.position.x - 0.5).abs() < 1e-9 && (only.velocity.x - 1.25).abs() < 1e-9);
    }
}
