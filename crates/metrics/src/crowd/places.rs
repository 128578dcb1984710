//! Where a crowd is measured: in the user's zones and lines, or else where it is busiest.

use std::collections::BTreeMap;

use flaneur_base::{Spelling, Vec2, quote, quoted_list};
use flaneur_geometry::{Floor, Line, Places, Zone};
use flaneur_tracks::Tracks;

/// The search for the busiest places uses cells of this size, in metres.
const CELL: f64 = 0.5;
/// The side of the busiest square, in cells.
const SQUARE: i64 = 4;
/// How far the busiest line reaches to each side if no wall ends it, in metres.
const REACH: f64 = 4.0;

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
    /// The sum of the displacements, each with its angle doubled so that opposite ones add up.
    axis: Vec2,
    /// The plain sum of the displacements.
    drift: Vec2,
}

/// The traffic in each cell that anyone visits, by column and row.
type TrafficMap = BTreeMap<(i64, i64), Traffic>;

impl MeasuredPlaces {
    /// Takes the given places. If there is no zone and no line at all, it chooses one of each where
    /// the `reference` is busiest.
    pub fn given_or_busiest(places: Places, reference: &Tracks, floor: &Floor) -> Self {
        let mut places = Self::given(places, reference, floor);
        if places.zones.is_empty() && places.lines.is_empty() {
            let traffic = traffic_map(reference);
            places.zones.extend(busiest_square(&traffic, floor));
            places.lines.extend(busiest_line(&traffic, floor));
            places.notes.extend((!places.zones.is_empty()).then(|| {
                "density and flow are measured where it is busiest; choose other places with <<zone>>, <<line>> or <<places>>".into()
            }));
        }
        places
    }

    /// Works like [`Self::given_or_busiest`], and spells the notes for the command line.
    pub fn new(places: Places, reference: &Tracks, floor: &Floor) -> Self {
        let places = Self::given_or_busiest(places, reference, floor);
        Self {
            notes: places.notes.iter().map(|note| Spelling::Flag.apply(note)).collect(),
            ..places
        }
    }

    /// Takes only the given places, even if there are none.
    pub fn given(Places { zones, lines }: Places, reference: &Tracks, floor: &Floor) -> Self {
        let notes = notes_on_places_off_floor(&zones, &lines, floor);
        Self { are_zones_given: !zones.is_empty(), zones, lines, extent: reference.bounds(), notes }
    }
}

fn notes_on_places_off_floor(zones: &[Zone], lines: &[Line], floor: &Floor) -> Vec<String> {
    let mut notes = Vec::new();
    let is_off = |zone: &&Zone| {
        zone.shape.within(floor).map_or(0.0, |part| part.area()) < 0.98 * zone.shape.area()
    };
    let names: Vec<_> = zones.iter().filter(is_off).map(|zone| &zone.name).collect();
    if !names.is_empty() {
        notes.push(format!(
            "not wholly on the floor, though density is per m² of the whole zone: {}",
            quoted_list(names)
        ));
    }
    for line in lines {
        let is_off = |percent: &u8| {
            !floor.contains(line.from.lerp(line.to, (f64::from(*percent) + 0.5) / 100.0))
        };
        // A line along a wall is neither on the floor nor off it.
        if (3..100).contains(&(0..100).filter(is_off).count()) {
            notes.push(format!(
                "the line {} reaches off the floor, though specific flow is per m of all of it",
                quote(&line.name)
            ));
        }
    }
    notes
}

fn traffic_map(set: &Tracks) -> TrafficMap {
    const MOST_STEPS: f64 = 500_000.0;
    let seconds: f64 = set.tracks.iter().map(|track| track.end() - track.start()).sum();
    let (step, mut cells) = ((seconds / MOST_STEPS).max(0.1), TrafficMap::new());
    for track in &set.tracks {
        for (first, last) in track.unbroken() {
            for time in (0..((last - first) / step) as usize).map(|tick| first + tick as f64 * step)
            {
                let index = (track.at(time) / CELL).floor();
                let displacement = track.at(time + 0.5) - track.at(time - 0.5);
                let cell = cells.entry((index.x as i64, index.y as i64)).or_default();
                cell.seconds += step;
                cell.drift += displacement;
                cell.axis += displacement.rotate(displacement.normalize_or_zero());
            }
        }
    }
    cells
}

/// Finds the square in which people spend the most time, cut to the floor.
fn busiest_square(traffic: &TrafficMap, floor: &Floor) -> Option<Zone> {
    let seconds_in_square = |(x, y): (i64, i64)| -> f64 {
        let column = |x| traffic.range((x, y)..(x, y + SQUARE)).map(|(_, cell)| cell.seconds);
        (x..x + SQUARE).flat_map(column).sum()
    };
    let corners = traffic.keys().map(|&(x, y)| (x - SQUARE / 2, y - SQUARE / 2));
    let squares = corners.map(|corner| (seconds_in_square(corner), corner));
    let (_, (x, y)) = squares.max_by(|(a, _), (b, _)| a.total_cmp(b))?;
    let low = Vec2::new(x as f64, y as f64) * CELL;
    let shape = Floor::rectangle(low, low + SQUARE as f64 * CELL).within(floor)?;
    Some(Zone { name: "busiest square".into(), shape })
}

/// Finds a line across the strongest stream, at the narrowest place nearby.
fn busiest_line(traffic: &TrafficMap, floor: &Floor) -> Option<Line> {
    let cells =
        traffic.iter().map(|(&(x, y), cell)| ((Vec2::new(x as f64, y as f64) + 0.5) * CELL, cell));
    let streams = cells.filter(|(centre, cell)| cell.axis != Vec2::ZERO && floor.contains(*centre));
    let (centre, stream) =
        streams.max_by(|(_, a), (_, b)| a.axis.length().total_cmp(&b.axis.length()))?;
    let heading = Vec2::from_angle(0.5 * stream.axis.to_angle());
    // The sign is chosen so that most people cross the line forward.
    let heading = heading * heading.dot(stream.drift).signum();
    // Lines are tried up to 1 m along the stream, and tilted by up to 0.4 radians. The shortest wins.
    let mut best = None::<(f64, Line)>;
    for shift in -20..=20 {
        let middle = centre + heading * 0.05 * f64::from(shift);
        for tilt in (-10..=10).filter(|_| floor.sees(centre, middle)) {
            let across = Vec2::from_angle(0.04 * f64::from(tilt)).rotate(heading.perp());
            let [from, to] = [-across, across]
                .map(|direction| middle + direction * floor.ray(middle, direction, REACH));
            let cost = from.distance(to) + 1e-3 * f64::from(i32::abs(shift) + i32::abs(tilt));
            if from.distance(to) > 0.3 && best.as_ref().is_none_or(|(least, _)| cost < *least) {
                best = Some((cost, Line { name: "busiest line".into(), from, to }));
            }
        }
    }
    best.map(|(_, line)| line)
}
