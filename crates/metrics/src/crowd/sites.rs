//! Where a crowd is measured: in the user's zones and lines, or else where it is busiest.

use std::collections::BTreeMap;

use flaneur_base::{Vec2, quote, quoted_list};
use flaneur_geometry::{Floor, Line, Places, Zone};
use flaneur_tracks::Tracks;

/// The search's cells, in metres.
const CELL: f64 = 0.5;
/// The side of the busiest square, in cells.
const SQUARE: i64 = 4;
/// How far the busiest line reaches to each side if no wall ends it, in metres.
const REACH: f64 = 4.0;

#[derive(Debug, Clone)]
pub struct Sites {
    pub zones: Vec<Zone>,
    pub lines: Vec<Line>,
    pub are_zones_given: bool,
    /// The box round the reference's tracks.
    pub extent: (Vec2, Vec2),
    pub notes: Vec<String>,
}

#[derive(Default, Clone, Copy)]
struct Traffic {
    seconds: f64,
    /// The ground covered, with each direction's angle doubled so that opposite ones add up.
    axis: Vec2,
    drift: Vec2,
}

impl Sites {
    /// With no zone and no line at all, one of each is chosen from the `reference`.
    pub fn new(places: Places, reference: &Tracks, floor: &Floor) -> Self {
        let mut sites = Self::given(places, reference, floor);
        if sites.zones.is_empty() && sites.lines.is_empty() {
            let traffic = traffic(reference);
            sites.zones.extend(busiest_square(&traffic, floor));
            sites.lines.extend(busiest_line(&traffic, floor));
            sites.notes.extend((!sites.zones.is_empty()).then(|| {
                "density and flow are measured where it is busiest; choose other places with --zone, --line or --places".into()
            }));
        }
        sites
    }

    /// Only these, even if there are none.
    pub fn given(Places { zones, lines }: Places, reference: &Tracks, floor: &Floor) -> Self {
        let (are_zones_given, notes) = (!zones.is_empty(), off_the_floor(&zones, &lines, floor));
        Self { zones, lines, are_zones_given, extent: reference.bounds(), notes }
    }
}

fn off_the_floor(zones: &[Zone], lines: &[Line], floor: &Floor) -> Vec<String> {
    let mut notes = Vec::new();
    let is_off = |zone: &&Zone| {
        zone.shape.within(floor).map_or(0.0, |on| on.area()) < 0.98 * zone.shape.area()
    };
    let names: Vec<_> = zones.iter().filter(is_off).map(|zone| &zone.name).collect();
    if !names.is_empty() {
        notes.push(format!(
            "not wholly on the floor, though density is per m² of the whole zone: {}",
            quoted_list(names)
        ));
    }
    for line in lines {
        let is_off =
            |i: &u8| !floor.contains(line.from.lerp(line.to, (f64::from(*i) + 0.5) / 100.0));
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

fn traffic(table: &Tracks) -> BTreeMap<(i64, i64), Traffic> {
    const MOST_STEPS: f64 = 500_000.0;
    let seconds: f64 = table.tracks.iter().map(|track| track.end() - track.start()).sum();
    let (step, mut cells) = ((seconds / MOST_STEPS).max(0.1), BTreeMap::<_, Traffic>::new());
    for track in &table.tracks {
        for (first, last) in track.unbroken() {
            for time in (0..((last - first) / step) as usize).map(|i| first + i as f64 * step) {
                let place = (track.at(time) / CELL).floor();
                let stride = track.at(time + 0.5) - track.at(time - 0.5);
                let cell = cells.entry((place.x as i64, place.y as i64)).or_default();
                cell.seconds += step;
                cell.drift += stride;
                cell.axis += stride.rotate(stride.normalize_or_zero());
            }
        }
    }
    cells
}

fn busiest_square(traffic: &BTreeMap<(i64, i64), Traffic>, floor: &Floor) -> Option<Zone> {
    let seconds = |&(x, y): &(i64, i64)| -> f64 {
        let column = |x| traffic.range((x, y)..(x, y + SQUARE)).map(|(_, own)| own.seconds);
        (x..x + SQUARE).flat_map(column).sum()
    };
    let corners = traffic.keys().map(|&(x, y)| (x - SQUARE / 2, y - SQUARE / 2));
    let (_, (x, y)) = corners.map(|own| (seconds(&own), own)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    let low = Vec2::new(x as f64, y as f64) * CELL;
    let shape = Floor::rectangle(low, low + SQUARE as f64 * CELL).within(floor)?;
    Some(Zone { name: "busiest square".into(), shape })
}

/// Across the strongest stream, at the narrowest place nearby.
fn busiest_line(traffic: &BTreeMap<(i64, i64), Traffic>, floor: &Floor) -> Option<Line> {
    let centre = |&(x, y): &(i64, i64)| (Vec2::new(x as f64, y as f64) + 0.5) * CELL;
    let streams =
        traffic.iter().filter(|(cell, own)| own.axis != Vec2::ZERO && floor.contains(centre(cell)));
    let (cell, own) = streams.max_by(|a, b| a.1.axis.length().total_cmp(&b.1.axis.length()))?;
    let heading = Vec2::from_angle(0.5 * own.axis.to_angle());
    // Most should cross it forward.
    let heading = heading * heading.dot(own.drift).signum();
    let mut best = None::<(f64, Line)>;
    for shift in -20..=20 {
        let middle = centre(cell) + heading * 0.05 * f64::from(shift);
        for tilt in (-10..=10).filter(|_| floor.sees(centre(cell), middle)) {
            let across = Vec2::from_angle(0.04 * f64::from(tilt)).rotate(heading.perp());
            let [from, to] =
                [-across, across].map(|way| middle + way * floor.ray(middle, way, REACH));
            let cost = from.distance(to) + 1e-3 * f64::from(i32::abs(shift) + i32::abs(tilt));
            if from.distance(to) > 0.3 && best.as_ref().is_none_or(|best| cost < best.0) {
                best = Some((cost, Line { name: "busiest line".into(), from, to }));
            }
        }
    }
    best.map(|best| best.1)
}
