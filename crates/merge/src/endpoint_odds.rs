//! Where people really enter and leave the cameras' view.
//!
//! If a track ends in the middle of the floor, the camera probably lost the person. If it ends at a
//! door, the person probably left. Nobody marks the doors. They are the places where an earlier
//! round left many starts and ends without a bridge.
//!
//! A *piece* is a group of fragments that show one person at the same time. A *bridge* joins the
//! end of one piece to the start of another, across a gap in time.

use flaneur_base::PossibleMatch;
use foldhash::HashMap;

use crate::ends::Ends;
use crate::filter::KalmanState;

/// Starts and ends are counted in cells of this many metres. Each cell is pooled with the eight
/// around it.
const CELL: f64 = 0.7;

/// Slower than this, in m/s, someone has no heading.
const STANDING: f64 = 0.3;
/// The part of the plane of velocities, in m²/s², that one heading stands for.
const HEADING_AREA: f64 = 0.8;
/// This is added to each count of starts or ends, so that a place with few of them gets no extreme
/// odds.
const PRIOR: f64 = 1.0;

/// The heading of people who stand. Headings 0 to 3 are along the axes.
const STANDS: u8 = 4;
/// The share of all starts that the first guess takes for real entries.
const FIRST_REAL_SHARE: f64 = 0.025;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PlaceAndHeading {
    x: i64,
    y: i64,
    heading: u8,
}

/// How likely it is that each piece starts with a real entry, and ends with a real exit.
pub(crate) struct EndpointOdds {
    /// For each piece, the log odds that the person was lost at its end, and did not leave.
    lost: Vec<f64>,
    /// For each piece, the log rate of new people per second, m² and m²/s² where it starts.
    entering: Vec<f64>,
}

impl EndpointOdds {
    /// Makes a first guess, in which few starts and ends are real, wherever they are. A needless
    /// bridge at a door is easily undone, but a place with many missed bridges would look like a
    /// door.
    pub fn uniform(ends: &[Ends]) -> Self {
        let starts = Counts::of(ends.iter().map(|piece| (&piece.start, 0.0)));
        let rate =
            FIRST_REAL_SHARE * ends.len() as f64 / (starts.volume() * occupied_seconds(ends));
        Self { lost: vec![0.0; ends.len()], entering: vec![rate.ln(); ends.len()] }
    }

    /// Learns the odds from candidate bridges and their probabilities.
    pub fn learn<'a>(
        ends: &[Ends],
        bridges: impl Iterator<Item = (&'a PossibleMatch, f64)>,
    ) -> Self {
        // An end or a start is real with the probability that it has no bridge.
        let mut exit_chances = vec![1.0f64; ends.len()];
        let mut entry_chances = vec![1.0f64; ends.len()];
        for (&PossibleMatch { row, column, .. }, probability) in bridges {
            exit_chances[row] = (exit_chances[row] - probability).max(0.0);
            entry_chances[column] = (entry_chances[column] - probability).max(0.0);
        }
        let exits = Counts::of(
            ends.iter().zip(&exit_chances).map(|(piece, &probability)| (&piece.end, probability)),
        );
        let lost = ends.iter().zip(&exit_chances).map(|(piece, &probability)| {
            let Count { bridged, unbridged } = exits.others_around(&piece.end, probability);
            ((bridged + PRIOR) / (unbridged + PRIOR)).ln()
        });
        let entries = Counts::of(
            ends.iter()
                .zip(&entry_chances)
                .map(|(piece, &probability)| (&piece.start, probability)),
        );
        // A count covers nine cells, one heading and the whole time. Dividing by that gives a rate.
        let pooled_volume = 9.0 * CELL * CELL * HEADING_AREA * occupied_seconds(ends);
        let entering = ends.iter().zip(&entry_chances).map(|(piece, &probability)| {
            let entry_count = entries.others_around(&piece.start, probability).unbridged;
            ((entry_count + PRIOR) / pooled_volume).ln()
        });
        Self { lost: lost.collect(), entering: entering.collect() }
    }

    /// Adding this to the log density of piece `to` following piece `from` gives the log odds of
    /// that bridge.
    pub fn odds(&self, from: usize, to: usize) -> f64 {
        self.lost[from] - self.entering[to]
    }
}

/// The expected numbers of starts or ends with a bridge and without one.
#[derive(Default)]
struct Count {
    bridged: f64,
    unbridged: f64,
}

struct Counts(HashMap<PlaceAndHeading, Count>);

impl Counts {
    /// Counts states, each of which comes with its probability of having no bridge.
    fn of<'a>(states: impl Iterator<Item = (&'a KalmanState, f64)>) -> Self {
        let mut counts = HashMap::<PlaceAndHeading, Count>::default();
        for (state, unbridged) in states {
            let count = counts.entry(cell(state)).or_default();
            count.bridged += 1.0 - unbridged;
            count.unbridged += unbridged;
        }
        Self(counts)
    }

    /// Returns the count near `state`, without the state itself. Otherwise each decision would
    /// confirm itself.
    fn others_around(&self, state: &KalmanState, unbridged: f64) -> Count {
        let PlaceAndHeading { x, y, heading } = cell(state);
        let cells = (-1..=1).flat_map(|dx| {
            (-1..=1).flat_map(move |dy| {
                (0..=STANDS).map(move |heading| PlaceAndHeading { x: x + dx, y: y + dy, heading })
            })
        });
        // Someone who stands could be about to go in any direction.
        let cells = cells.filter(|cell| heading == STANDS || cell.heading == heading);
        let mut total = Count::default();
        for count in cells.filter_map(|cell| self.0.get(&cell)) {
            total.bridged += count.bridged;
            total.unbridged += count.unbridged;
        }
        Count { bridged: total.bridged - (1.0 - unbridged), unbridged: total.unbridged - unbridged }
    }

    /// Returns the volume of the places and velocities that occur, with some room around them.
    fn volume(&self) -> f64 {
        (self.0.len() as f64 * 4.0 + 50.0) * CELL * CELL * HEADING_AREA
    }
}

/// Returns the grid cell of a state, and its heading: 0 to 3 for -x, +x, -y and +y, or [`STANDS`].
fn cell(KalmanState { position, velocity, .. }: &KalmanState) -> PlaceAndHeading {
    let (first_heading, speed) =
        if velocity.x.abs() > velocity.y.abs() { (0, velocity.x) } else { (2, velocity.y) };
    let heading =
        if velocity.length() < STANDING { STANDS } else { first_heading + u8::from(speed > 0.0) };
    PlaceAndHeading {
        x: (position.x / CELL).floor() as i64,
        y: (position.y / CELL).floor() as i64,
        heading,
    }
}

/// Returns the time in which anyone is in view, and at least a minute. `ends` are in order of
/// start.
fn occupied_seconds(ends: &[Ends]) -> f64 {
    let (mut seconds, mut covered_until) = (0.0_f64, f64::NEG_INFINITY);
    for piece in ends {
        seconds += (piece.end.time - piece.start.time.max(covered_until)).max(0.0);
        covered_until = covered_until.max(piece.end.time);
    }
    seconds.max(60.0)
}
