//! Where people really enter and leave the cameras' view.
//!
//! A track that ends in mid-floor was probably lost, and one that ends at a door probably was not.
//! Nobody marks the doors: they are where an earlier round left many starts and ends alone.

use flaneur_base::{Edge, Vec2};
use foldhash::HashMap;

use crate::filter::State;
use crate::link::Ends;

/// Places are pooled in cells of this many metres, with the eight around.
const CELL: f64 = 0.7;

/// Slower than this, in m/s, someone has no heading.
const STANDING: f64 = 0.3;
/// The part of the plane of velocities, in m²/s², that one heading stands for.
const HEADING_AREA: f64 = 0.8;
/// How many starts or ends the whole floor's average counts for, at any one place.
const PRIOR: f64 = 1.0;

/// The heading of those who stand. The others are along the axes.
const STANDS: u8 = 4;

type Cell = (i64, i64, u8);

pub(crate) struct Doors {
    /// For each piece, the log odds that its end is a loss and no exit.
    lost: Vec<f64>,
    /// For each piece, the log rate of new people per second, m² and m²/s² where it starts.
    entering: Vec<f64>,
}

impl Doors {
    /// Before anything is known: few starts and ends are real, wherever they are. A needless link at
    /// a door is easily undone, but a place with many missed links would pass for a door.
    pub fn anywhere(ends: &[Ends]) -> Self {
        let starts = Counts::of(ends.iter().map(|own| (&own.start, 0.0)));
        let rate = 0.025 * ends.len() as f64 / (starts.volume() * seconds(ends));
        Self { lost: vec![0.0; ends.len()], entering: vec![rate.ln(); ends.len()] }
    }

    /// From links with their probabilities.
    pub fn learn<'a>(ends: &[Ends], links: impl Iterator<Item = (&'a Edge, f64)>) -> Self {
        let (mut leaves, mut enters) = (vec![1.0f64; ends.len()], vec![1.0f64; ends.len()]);
        for (&Edge { row, column, .. }, probability) in links {
            leaves[row] = (leaves[row] - probability).max(0.0);
            enters[column] = (enters[column] - probability).max(0.0);
        }
        let exits = Counts::of(ends.iter().zip(&leaves).map(|(own, &is)| (&own.end, is)));
        let lost = ends.iter().zip(&leaves).map(|(own, &is)| {
            let [linked, alone] = exits.others_around(&own.end, is);
            ((linked + PRIOR) / (alone + PRIOR)).ln()
        });
        let entries = Counts::of(ends.iter().zip(&enters).map(|(own, &is)| (&own.start, is)));
        let pooled = 9.0 * CELL * CELL * HEADING_AREA * seconds(ends);
        let entering = ends
            .iter()
            .zip(&enters)
            .map(|(own, &is)| ((entries.others_around(&own.start, is)[1] + PRIOR) / pooled).ln());
        Self { lost: lost.collect(), entering: entering.collect() }
    }

    /// What turns the log density of one piece after another into the log odds of that link.
    pub fn odds(&self, from: usize, to: usize) -> f64 {
        self.lost[from] - self.entering[to]
    }
}

/// For each cell and heading, how many states are linked and how many are alone.
struct Counts(HashMap<Cell, Vec2>);

impl Counts {
    /// Each state with its probability of being alone.
    fn of<'a>(states: impl Iterator<Item = (&'a State, f64)>) -> Self {
        let mut counts = HashMap::<Cell, Vec2>::default();
        states.for_each(|(state, alone)| {
            *counts.entry(cell(state)).or_default() += Vec2::new(1.0 - alone, alone)
        });
        Self(counts)
    }

    /// Leaves the state itself out, or each decision would confirm itself.
    fn others_around(&self, state: &State, alone: f64) -> [f64; 2] {
        let (x, y, heading) = cell(state);
        let cells = (-1..=1).flat_map(|dx| {
            (-1..=1).flat_map(move |dy| (0..=STANDS).map(move |any| (x + dx, y + dy, any)))
        });
        // Who stands could be about to go any way.
        let cells = cells.filter(|cell| heading == STANDS || cell.2 == heading);
        (cells.filter_map(|cell| self.0.get(&cell)).sum::<Vec2>() - Vec2::new(1.0 - alone, alone))
            .into()
    }

    /// Of the places and velocities that occur, with some room around them.
    fn volume(&self) -> f64 {
        (self.0.len() as f64 * 4.0 + 50.0) * CELL * CELL * HEADING_AREA
    }
}

fn cell(State { position, velocity, .. }: &State) -> Cell {
    let along = if velocity.x.abs() > velocity.y.abs() { (0, velocity.x) } else { (2, velocity.y) };
    let heading =
        if velocity.length() < STANDING { STANDS } else { along.0 + u8::from(along.1 > 0.0) };
    ((position.x / CELL).floor() as i64, (position.y / CELL).floor() as i64, heading)
}

/// The time in which anyone is in view, and at least a minute. `ends` are in order of start.
fn seconds(ends: &[Ends]) -> f64 {
    let covered = ends.iter().scan(f64::NEG_INFINITY, |until, own| {
        let new = (own.end.time - own.start.time.max(*until)).max(0.0);
        *until = until.max(own.end.time);
        Some(new)
    });
    covered.sum::<f64>().max(60.0)
}
