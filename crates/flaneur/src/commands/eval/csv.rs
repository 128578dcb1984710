//! The measures as CSV tables. Each row says whether its tracks are recorded or simulated.

use std::io::Write;

use flaneur_formats::escape;
use flaneur_metrics::{CrowdMeasures, Diagram, Evaluation, PathTable};
use flaneur_report::TrackSet;
use flaneur_tracks::{Id, Tracks, to_microseconds};

/// Makes a table whose first two columns are the name of the file and its source (recorded or
/// simulated). It calls `rows` for each set of tracks, with the index of the set and a function
/// that writes the rest of a row.
fn table(
    heading: &str,
    sets: &[TrackSet],
    rows: impl Fn(usize, &mut dyn FnMut(std::fmt::Arguments)),
) -> Vec<u8> {
    let mut text = format!("file,source,{heading}\n").into_bytes();
    for (index, set) in sets.iter().enumerate() {
        let (name, source) = (escape(set.name), set.tracks.source.name());
        // Writing to a `Vec` cannot fail, so the result is dropped.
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

/// Returns the file name and the content of each table of crowd measures. `crowds` has one entry
/// for each of the `sets`.
pub(super) fn crowd_tables(sets: &[TrackSet], crowds: &[&CrowdMeasures]) -> [(String, Vec<u8>); 5] {
    let id = |set_index: usize, track: usize| id_field(&sets[set_index].tracks.tracks[track].id);
    let heading = "zone,t,count,classic_density,voronoi_density,mean_speed,voronoi_speed";
    let density = table(heading, sets, |set_index, row| {
        for zone in &crowds[set_index].zones {
            let (name, series) = (escape(&zone.name), &zone.series);
            for (frame, time) in crowds[set_index].times.iter().enumerate() {
                let (count, voronoi) = (series.count[frame], series.voronoi_density[frame]);
                let classic = f64::from(count) / zone.area;
                let [mean, weighted] =
                    [series.mean_speed[frame], series.voronoi_speed[frame]].map(field);
                row(format_args!("{name},{time},{count},{classic},{voronoi},{mean},{weighted}"));
            }
        }
    });
    let crossings = table("line,t,n,id,direction", sets, |set_index, row| {
        for line in &crowds[set_index].lines {
            for (n, crossing) in (1..).zip(&line.events) {
                let direction = if crossing.is_forward { "forward" } else { "backward" };
                row(format_args!(
                    "{},{},{n},{},{direction}",
                    escape(&line.name),
                    to_microseconds(crossing.time),
                    id(set_index, crossing.track)
                ));
            }
        }
    });
    let visits = table("zone,id,t,dwell", sets, |set_index, row| {
        for zone in &crowds[set_index].zones {
            for visit in &zone.stays {
                row(format_args!(
                    "{},{},{},{}",
                    escape(&zone.name),
                    id(set_index, visit.track),
                    visit.start,
                    visit.dwell
                ));
            }
        }
    });
    let trips = table("origin,destination,people", sets, |set_index, row| {
        let place = |index: usize| escape(&crowds[set_index].origins.places[index]);
        for trip in &crowds[set_index].origins.trips {
            row(format_args!("{},{},{}", place(trip.origin), place(trip.destination), trip.people));
        }
    });
    let diagram = diagrams(sets, &Vec::from_iter(crowds.iter().map(|crowd| &crowd.diagram)));
    [
        ("density", density),
        ("crossings", crossings),
        ("visits", visits),
        ("origin-destination", trips),
        ("fundamental-diagram", diagram),
    ]
    .map(|(name, text)| (format!("{name}.csv"), text))
}

/// Makes the table of the fundamental diagrams, with one row for each bin of density.
pub(super) fn diagrams(sets: &[TrackSet], diagrams: &[&Diagram]) -> Vec<u8> {
    table(
        "density,speed,speed_q1,speed_q3,specific_flow,weidmann_speed,points",
        sets,
        |set_index, row| {
            for bin in &diagrams[set_index].bins {
                let [low, high] = bin.speed_quartiles;
                row(format_args!(
                    "{},{},{low},{high},{},{},{}",
                    bin.density, bin.speed, bin.specific_flow, bin.weidmann_speed, bin.points
                ));
            }
        },
    )
}

/// Makes the table of the star graph. Each row has two nodes (points on the floor), their
/// positions, and the share of all steps that go from the first node to the second.
pub(super) fn transitions(sets: &[TrackSet], evaluation: &Evaluation) -> Vec<u8> {
    table("from,to,share,from_x,from_y,to_x,to_y", sets, |set_index, row| {
        for transition in &evaluation.profiles[set_index].transitions {
            let (from, to) = (evaluation.nodes[transition.from], evaluation.nodes[transition.to]);
            row(format_args!(
                "{},{},{},{:.3},{:.3},{:.3},{:.3}",
                transition.from, transition.to, transition.share, from.x, from.y, to.x, to.y
            ));
        }
    })
}
