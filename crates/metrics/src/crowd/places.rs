//! Where a crowd is measured: in the user's zones and lines, or else where it is busiest.

use std::collections::BTreeMap;

use flaneur_base::{Vec2, quote, quoted_list};
use flaneur_geometry::{Floor, Line, Places, Zone};
use flaneur_tracks::Tracks;

/// The search for the busiest places uses cells of this size, in metres.
const CELL: f64 = 0.5;
/// The side of the busiest square, in cells.
const SQUARE_CELLS: i64 = 4;
/// How far the busiest line reaches to each side if no wall ends it, in metres.
const REACH: f64 = 4.0;
/// A zone counts as wholly on the floor if at least this share of its area is.
const LEAST_SHARE_ON_FLOOR: f64 = 0.98;
/// A line is tested against the floor at this many points.
const LINE_SAMPLES: u8 = 100;
/// A line reaches off the floor if at least this many of its tested points are off the floor.
const LEAST_SAMPLES_OFF: usize = 3;
/// The positions that are tried for the busiest line are this many metres apart.
const SHIFT_STEP: f64 = 0.05;
/// The directions that are tried for the busiest line are this many radians apart.
const TILT_STEP: f64 = 0.04;
/// Each step of shift or tilt counts as this many metres of length, which breaks ties.
const STEP_PENALTY: f64 = 1e-3;
/// The busiest line must be longer than this many metres.
const LEAST_LINE_LENGTH: f64 = 0.3;

/// The zones and lines where a crowd is measured.
#[derive(Debug, Clone)]
pub struct MeasuredPlaces {
    pub zones: Vec<Zone>,
    pub lines: Vec<Line>,
    /// Whether the user chose the zones.
    pub are_zones_given: bool,
    /// The lower and the upper corner of the box around the reference's tracks.
    pub extent: (Vec2, Vec2),
    pub notes: Vec<String>,
}

/// The movement in one cell.
#[derive(Default, Clone, Copy)]
struct Traffic {
    /// The time that people spend in the cell.
    seconds: f64,
    /// The sum of the displacements, each with its angle doubled. So opposite displacements add up
    /// and do not cancel.
    axis: Vec2,
    /// The plain sum of the displacements.
    drift: Vec2,
}

/// The traffic in each cell that anyone visits, by column and row.
type TrafficMap = BTreeMap<(i64, i64), Traffic>;

impl MeasuredPlaces {
    /// Takes the given places. If there is no zone and no line at all, it chooses one zone and one
    /// line where the `reference` is busiest.
    pub fn given_or_busiest(places: Places, reference: &Tracks, floor: &Floor) -> Self {
        let mut places = Self::given(places, reference, floor);
        if places.zones.is_empty() && places.lines.is_empty() {
            let traffic = traffic_map(reference);
            places.zones.extend(busiest_square(&traffic, floor));
            places.lines.extend(busiest_line(&traffic, floor));
            if !places.zones.is_empty() {
                let note = "density and flow are measured where it is busiest; choose other places with <<zone>>, <<line>> or <<places>>";
                places.notes.push(note.into());
            }
        }
        places
    }

    /// Takes only the given places, even if there are none.
    pub fn given(Places { zones, lines }: Places, reference: &Tracks, floor: &Floor) -> Self {
        let notes = notes_on_places_off_floor(&zones, &lines, floor);
        Self { are_zones_given: !zones.is_empty(), zones, lines, extent: reference.bounds(), notes }
    }
}

/// Returns warnings about the zones and lines that are not wholly on the floor.
fn notes_on_places_off_floor(zones: &[Zone], lines: &[Line], floor: &Floor) -> Vec<String> {
    let mut notes = Vec::new();
    let is_off = |zone: &&Zone| {
        let area_on_floor = zone.shape.within(floor).map_or(0.0, |part| part.area());
        area_on_floor < LEAST_SHARE_ON_FLOOR * zone.shape.area()
    };
    let names: Vec<_> = zones.iter().filter(is_off).map(|zone| &zone.name).collect();
    if !names.is_empty() {
        notes.push(format!(
            "not wholly on the floor, though density is per m² of the whole zone: {}",
            quoted_list(names)
        ));
    }
    for line in lines {
        let is_off = |sample: &u8| {
            let share = (f64::from(*sample) + 0.5) / f64::from(LINE_SAMPLES);
            !floor.contains(line.from.lerp(line.to, share))
        };
        let samples_off = (0..LINE_SAMPLES).filter(is_off).count();
        // If all samples are off, the line may run along a wall, which is neither on the floor nor
        // off it.
        if (LEAST_SAMPLES_OFF..usize::from(LINE_SAMPLES)).contains(&samples_off) {
            notes.push(format!(
                "the line {} reaches off the floor, though specific flow is per m of all of it",
                quote(&line.name)
            ));
        }
    }
    notes
}

/// Adds up the time that people spend in each cell, and the directions in which they move there.
fn traffic_map(set: &Tracks) -> TrafficMap {
    /// Long recordings are sampled less often, so that they give at most this many samples.
    const MOST_STEPS: f64 = 500_000.0;
    /// No recording is sampled more often than this, in seconds.
    const LEAST_STEP: f64 = 0.1;
    let seconds: f64 = set.tracks.iter().map(|track| track.end() - track.start()).sum();
    let step = (seconds / MOST_STEPS).max(LEAST_STEP);
    let mut cells = TrafficMap::new();
    for track in &set.tracks {
        for (first, last) in track.unbroken() {
            let step_count = ((last - first) / step) as usize;
            for sample in 0..step_count {
                let time = first + sample as f64 * step;
                let index = (track.at(time) / CELL).floor();
                // The displacement is taken over one second.
                let displacement = track.at(time + 0.5) - track.at(time - 0.5);
                let cell = cells.entry((index.x as i64, index.y as i64)).or_default();
                cell.seconds += step;
                cell.drift += displacement;
                // Rotating a vector by its own direction doubles its angle.
                cell.axis += displacement.rotate(displacement.normalize_or_zero());
            }
        }
    }
    cells
}

/// Finds the square in which people spend the most time, and returns the part of it that is on the
/// floor.
fn busiest_square(traffic: &TrafficMap, floor: &Floor) -> Option<Zone> {
    let seconds_in_square = |(x, y): (i64, i64)| -> f64 {
        let column = |x| traffic.range((x, y)..(x, y + SQUARE_CELLS)).map(|(_, cell)| cell.seconds);
        (x..x + SQUARE_CELLS).flat_map(column).sum()
    };
    let corners = traffic.keys().map(|&(x, y)| (x - SQUARE_CELLS / 2, y - SQUARE_CELLS / 2));
    let squares = corners.map(|corner| (seconds_in_square(corner), corner));
    let (_, (x, y)) = squares.max_by(|(a, _), (b, _)| a.total_cmp(b))?;
    let low = Vec2::new(x as f64, y as f64) * CELL;
    let shape = Floor::rectangle(low, low + SQUARE_CELLS as f64 * CELL).within(floor)?;
    Some(Zone { name: "busiest square".into(), shape })
}

/// Finds a line across the strongest stream, at the narrowest place nearby.
fn busiest_line(traffic: &TrafficMap, floor: &Floor) -> Option<Line> {
    let cells =
        traffic.iter().map(|(&(x, y), cell)| ((Vec2::new(x as f64, y as f64) + 0.5) * CELL, cell));
    let streams = cells.filter(|(centre, cell)| cell.axis != Vec2::ZERO && floor.contains(*centre));
    let (centre, stream) =
        streams.max_by(|(_, a), (_, b)| a.axis.length().total_cmp(&b.axis.length()))?;
    // The angle of `axis` is doubled, so half of that angle is the direction of the stream.
    let heading = Vec2::from_angle(0.5 * stream.axis.to_angle());
    // The sign is chosen so that most people cross the line forward.
    let heading = heading * heading.dot(stream.drift).signum();
    // Lines are tried up to 1 m along the stream, and tilted by up to 0.4 radians. The shortest wins.
    let mut best = None::<(f64, Line)>;
    for shift in -20..=20 {
        let middle = centre + heading * SHIFT_STEP * f64::from(shift);
        if !floor.sees(centre, middle) {
            continue;
        }
        for tilt in -10..=10 {
            let across = Vec2::from_angle(TILT_STEP * f64::from(tilt)).rotate(heading.perp());
            let [from, to] = [-across, across]
                .map(|direction| middle + direction * floor.ray(middle, direction, REACH));
            let length = from.distance(to);
            let cost = length + STEP_PENALTY * f64::from(i32::abs(shift) + i32::abs(tilt));
            let is_best_so_far = best.as_ref().is_none_or(|(least, _)| cost < *least);
            if length > LEAST_LINE_LENGTH && is_best_so_far {
                best = Some((cost, Line { name: "busiest line".into(), from, to }));
            }
        }
    }
    best.map(|(_, line)| line)
}
