//! The measures as CSV tables. Each row says whether its tracks are recorded or simulated.

use std::io::Write;

use flaneur_formats::escape;
use flaneur_metrics::{CrowdMeasures, Diagram, Evaluation, PathTable};
use flaneur_report::TrackSet;
use flaneur_tracks::{Id, Tracks, to_microseconds};

/// Makes a table whose first two columns are the file and its source. It calls `rows` for each side,
/// with the side's index and a function that writes the rest of a row.
fn table(
    heading: &str,
    sides: &[TrackSet],
    rows: impl Fn(usize, &mut dyn FnMut(std::fmt::Arguments)),
) -> Vec<u8> {
    let mut text = format!("file,source,{heading}\n").into_bytes();
    for (index, side) in sides.iter().enumerate() {
        let (name, source) = (escape(side.name), side.tracks.source.name());
        rows(index, &mut |rest| drop(writeln!(text, "{name},{source},{rest}")));
    }
    text
}

/// A missing value gives an empty field.
fn field(value: Option<f64>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn id_field(id: &Id) -> String {
    id.as_number().map_or_else(|| escape(&id.to_string()).into_owned(), |number| number.to_string())
}

/// Makes the table of `eval paths`, with one row for each track.
pub(super) fn paths(tracks: &Tracks, paths: &PathTable) -> String {
    let mut text =
        format!("id,{},source,remarks\n", Vec::from_iter(paths.column_names()).join(","));
    for (track, row) in tracks.tracks.iter().zip(&paths.rows) {
        let values = Vec::from_iter(row.columns().map(|(_, value)| field(value))).join(",");
        let (id, source, remarks) =
            (id_field(&track.id), tracks.source.name(), row.remarks.join("; "));
        text += &format!("{id},{values},{source},{}\n", escape(&remarks));
    }
    text
}

/// Returns the name and the content of each table of the crowds.
pub(super) fn crowd_tables(
    sides: &[TrackSet],
    crowds: &[&CrowdMeasures],
) -> [(String, Vec<u8>); 5] {
    let id = |side: usize, track: usize| id_field(&sides[side].tracks.tracks[track].id);
    let heading = "zone,t,count,classic_density,voronoi_density,mean_speed,voronoi_speed";
    let density = table(heading, sides, |side, row| {
        for zone in &crowds[side].zones {
            let (name, series) = (escape(&zone.name), &zone.series);
            for (frame, time) in crowds[side].times.iter().enumerate() {
                let (count, voronoi) = (series.count[frame], series.voronoi_density[frame]);
                let classic = f64::from(count) / zone.area;
                let [mean, weighted] =
                    [series.mean_speed[frame], series.voronoi_speed[frame]].map(field);
                row(format_args!("{name},{time},{count},{classic},{voronoi},{mean},{weighted}"));
            }
        }
    });
    let crossings = table("line,t,n,id,direction", sides, |side, row| {
        for line in &crowds[side].lines {
            for (n, crossing) in (1..).zip(&line.events) {
                let direction = if crossing.is_forward { "forward" } else { "backward" };
                row(format_args!(
                    "{},{},{n},{},{direction}",
                    escape(&line.name),
                    to_microseconds(crossing.time),
                    id(side, crossing.track)
                ));
            }
        }
    });
    let visits = table("zone,id,t,dwell", sides, |side, row| {
        for zone in &crowds[side].zones {
            for visit in &zone.stays {
                row(format_args!(
                    "{},{},{},{}",
                    escape(&zone.name),
                    id(side, visit.track),
                    visit.start,
                    visit.dwell
                ));
            }
        }
    });
    let trips = table("origin,destination,people", sides, |side, row| {
        let place = |index: usize| escape(&crowds[side].origins.places[index]);
        for trip in &crowds[side].origins.trips {
            row(format_args!("{},{},{}", place(trip.origin), place(trip.destination), trip.people));
        }
    });
    let diagram = diagrams(sides, &Vec::from_iter(crowds.iter().map(|crowd| &crowd.diagram)));
    [
        ("density", density),
        ("crossings", crossings),
        ("visits", visits),
        ("origin-destination", trips),
        ("fundamental-diagram", diagram),
    ]
    .map(|(name, text)| (format!("{name}.csv"), text))
}

pub(super) fn diagrams(sides: &[TrackSet], diagrams: &[&Diagram]) -> Vec<u8> {
    table(
        "density,speed,speed_q1,speed_q3,specific_flow,weidmann_speed,points",
        sides,
        |side, row| {
            for bin in &diagrams[side].bins {
                let [low, high] = bin.speed_quartiles;
                row(format_args!(
                    "{},{},{low},{high},{},{},{}",
                    bin.density, bin.speed, bin.specific_flow, bin.weidmann_speed, bin.points
                ));
            }
        },
    )
}

/// Makes the table of the star graph's transitions, with the positions of their nodes.
pub(super) fn transitions(sides: &[TrackSet], evaluation: &Evaluation) -> Vec<u8> {
    table("from,to,share,from_x,from_y,to_x,to_y", sides, |side, row| {
        for transition in &evaluation.profiles[side].transitions {
            let (from, to) = (evaluation.nodes[transition.from], evaluation.nodes[transition.to]);
            row(format_args!(
                "{},{},{},{:.3},{:.3},{:.3},{:.3}",
                transition.from, transition.to, transition.share, from.x, from.y, to.x, to.y
            ));
        }
    })
}
