//! The measures as tables. Each row says which file it is of, and whether that is simulated.

use std::io::Write;

use flaneur_formats::escape;
use flaneur_metrics::{Crowd, Diagram, Evaluation};
use flaneur_report::Side;
use flaneur_tracks::{Id, to_microseconds};

/// Calls `rows` for each side, with a function that writes the rest of a row.
fn table(
    heading: &str,
    sides: &[Side],
    rows: impl Fn(usize, &mut dyn FnMut(std::fmt::Arguments)),
) -> Vec<u8> {
    let mut text = format!("file,source,{heading}\n").into_bytes();
    for (index, side) in sides.iter().enumerate() {
        let (name, source) = (escape(side.name), side.tracks.source.name());
        rows(index, &mut |rest| drop(writeln!(text, "{name},{source},{rest}")));
    }
    text
}

/// An empty field where there is no value.
pub(super) fn field(value: Option<f64>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

pub(super) fn id_field(id: &Id) -> String {
    id.as_number().map_or_else(|| escape(&id.to_string()).into_owned(), |number| number.to_string())
}

pub(super) fn of_crowds(sides: &[Side], crowds: &[&Crowd]) -> [(String, Vec<u8>); 5] {
    let id = |side: usize, track: usize| id_field(&sides[side].tracks.tracks[track].id);
    let density = table(
        "zone,t,count,classic_density,voronoi_density,mean_speed,voronoi_speed",
        sides,
        |side, row| {
            for zone in &crowds[side].zones {
                let (name, series) = (escape(&zone.name), &zone.series);
                for (frame, time) in crowds[side].times.iter().enumerate() {
                    let (count, voronoi) = (series.count[frame], series.voronoi_density[frame]);
                    let [mean, weighted] =
                        [series.mean_speed[frame], series.voronoi_speed[frame]].map(field);
                    row(format_args!(
                        "{name},{time},{count},{},{voronoi},{mean},{weighted}",
                        f64::from(count) / zone.area
                    ));
                }
            }
        },
    );
    let crossings = table("line,t,n,id,direction", sides, |side, row| {
        for line in &crowds[side].lines {
            for (n, own) in (1..).zip(&line.events) {
                let direction = if own.is_forward { "forward" } else { "backward" };
                row(format_args!(
                    "{},{},{n},{},{direction}",
                    escape(&line.name),
                    to_microseconds(own.time),
                    id(side, own.track)
                ));
            }
        }
    });
    let visits = table("zone,id,t,dwell", sides, |side, row| {
        for zone in &crowds[side].zones {
            for own in &zone.stays {
                row(format_args!(
                    "{},{},{},{}",
                    escape(&zone.name),
                    id(side, own.track),
                    own.start,
                    own.dwell
                ));
            }
        }
    });
    let trips = table("origin,destination,people", sides, |side, row| {
        let place = |index: usize| escape(&crowds[side].origins.places[index]);
        for &[from, to, people] in &crowds[side].origins.trips {
            row(format_args!("{},{},{people}", place(from), place(to)));
        }
    });
    let diagram = diagrams(sides, &Vec::from_iter(crowds.iter().map(|own| &own.diagram)));
    [
        ("density", density),
        ("crossings", crossings),
        ("visits", visits),
        ("origin-destination", trips),
        ("fundamental-diagram", diagram),
    ]
    .map(|(name, text)| (format!("{name}.csv"), text))
}

pub(super) fn diagrams(sides: &[Side], all: &[&Diagram]) -> Vec<u8> {
    table(
        "density,speed,speed_q1,speed_q3,specific_flow,weidmann_speed,points",
        sides,
        |side, row| {
            for bin in &all[side].bins {
                let [low, high] = bin.speed_quartiles;
                row(format_args!(
                    "{},{},{low},{high},{},{},{}",
                    bin.density, bin.speed, bin.specific_flow, bin.weidmann_speed, bin.points
                ));
            }
        },
    )
}

pub(super) fn transitions(sides: &[Side], evaluation: &Evaluation) -> Vec<u8> {
    table("from,to,share,from_x,from_y,to_x,to_y", sides, |side, row| {
        for own in &evaluation.profiles[side].transitions {
            let (from, to) = (evaluation.nodes[own.from], evaluation.nodes[own.to]);
            row(format_args!(
                "{},{},{},{:.3},{:.3},{:.3},{:.3}",
                own.from, own.to, own.share, from.x, from.y, to.x, to.y
            ));
        }
    })
}
