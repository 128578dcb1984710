//! The test cases. The first three are tests 1, 6 and 9 of the RiMEA guideline (2016).

use flaneur_base::{Error, Result, Vec2, quote};
use flaneur_metrics::weidmann;
use flaneur_report::{Chart, Finding};
use flaneur_tracks::{Track, Tracks};

use super::bench::{Bench, left_behind};

pub(super) struct Trial {
    pub name: &'static str,
    pub title: &'static str,
    pub rule: &'static str,
    pub run: fn(&Bench) -> Result<Finding>,
    pub chart: fn() -> Option<Chart>,
}

pub(super) const TRIALS: [Trial; 7] = [
    Trial {
        name: "pace",
        title: "Keeping a pace",
        rule: "One person with a pace of 1.33 m/s takes 26 to 34 s for 40 m of a 2 m corridor.",
        run: pace,
        chart: || None,
    },
    Trial {
        name: "corner",
        title: "Round a corner",
        rule: "20 people round a right angle in a 2 m corridor within a minute, and nobody cuts through a wall.",
        run: corner,
        chart: || None,
    },
    Trial {
        name: "doors",
        title: "Four doors and two",
        rule: "1,000 people leave a 30 × 20 m room by four 1 m doors, and take 1.7 to 2.3 times as long by two.",
        run: doors,
        chart: || None,
    },
    Trial {
        name: "width",
        title: "Flow and a door's width",
        rule: "150 people pass one door. Each wider door lets through at least a tenth more in a second.",
        run: width,
        chart: || {
            let reference = (
                "1.9 for each metre (Seyfried et al. 2009)",
                WIDTHS.map(|own| [own, REAL_FLOW * own]).into(),
            );
            Some(Chart { labels: ["width, m", "flow, 1/s"], reference })
        },
    },
    Trial {
        name: "density",
        title: "Speed and density",
        rule: "A crowd walks one way along a 3 m corridor. Each higher density is slower, and the highest has at most two thirds of the lowest's speed.",
        run: density,
        chart: || {
            let curve = (2..=30).map(|i| 0.1 * f64::from(i)).map(|own| [own, weidmann(own)]);
            Some(Chart {
                labels: ["density, 1/m²", "speed, m/s"],
                reference: ("Weidmann (1993)", curve.collect()),
            })
        },
    },
    Trial {
        name: "counterflow",
        title: "Counterflow",
        rule: "150 people enter each end of a 4 m corridor, 100 in a minute. All get through, and in its middle at least 70% of those in someone's lane go their way. Without lanes it would be half.",
        run: counterflow,
        chart: || None,
    },
    Trial {
        name: "queue",
        title: "One server's queue",
        rule: "5,000 customers come at random, three in a minute, for an exponential service of 8 s. Their mean wait is within 15% of the Pollaczek-Khinchine formula's, with the walk to the server counted as service.",
        run: queue,
        chart: || None,
    },
];

const WIDTHS: [f64; 4] = [0.8, 1.2, 1.6, 2.4];
/// Through a door in a laboratory, in a second and for each metre of its width.
const REAL_FLOW: f64 = 1.9;
const DENSITIES: [f64; 4] = [0.5, 1.0, 2.0, 3.0];

pub(super) fn check_name(name: &str) -> Result<()> {
    let known = TRIALS.map(|own| own.name);
    known.contains(&name).then_some(()).ok_or_else(|| {
        Error::new(
            format!("there is no case {}", quote(name)),
            format!("use one of {}", known.join(", ")),
        )
    })
}

fn pace(bench: &Bench) -> Result<Finding> {
    let run = bench.run(
        r#"duration = 120
        floor.outline = [-3, 0, 44, 2]
        spots = { start = [-2, 1], end = [43, 1] }
        kinds.walker.pace = 1.33
        sources = [{ at = "start", to = "end", count = 1 }]"#,
    )?;
    let [start, end] = [0.0, 40.0].map(|x| passing(&run.tracks.tracks[0], x));
    Ok(match start.zip(end).map(|(start, end)| end - start) {
        Some(seconds) => {
            Finding::new((26.0..=34.0).contains(&seconds), seconds, format!("{seconds:.1} s"))
        }
        None => Finding::failure("never gets there".into()),
    })
}

fn corner(bench: &Bench) -> Result<Finding> {
    let run = bench.run(
        r#"duration = 60
        floor.outline = [0, 0, 12, 0, 12, 12, 10, 12, 10, 2, 0, 2]
        zones = { start = [0, 0, 6, 2], end = [10, 11.5, 12, 12] }
        sources = [{ at = "start", to = "end", count = 20 }]"#,
    )?;
    let cuts = |track: &&Track| track.points.windows(2).any(|own| !run.floor.sees(own[0], own[1]));
    let (cutting, end) = (run.tracks.tracks.iter().filter(cuts).count(), run.outcome.end);
    let found = || {
        Finding::new(
            cutting == 0,
            end,
            format!("all round in {end:.1} s, {cutting} through a wall"),
        )
    };
    Ok(Finding {
        figure: bench.picture(&run),
        ..left_behind(&run.outcome).map_or_else(found, Finding::failure)
    })
}

fn doors(bench: &Bench) -> Result<Finding> {
    let mut times = Vec::new();
    for (north, names) in
        [(", c = [7, 20, 8, 20], d = [22, 20, 23, 20]", r#", "c", "d""#), ("", "")]
    {
        let (outcome, _) = bench.figures_of(&format!(
            r#"duration = 1500
            floor.outline = [0, 0, 30, 20]
            doors = {{ a = [7, 0, 8, 0], b = [22, 0, 23, 0]{north} }}
            zones.room = [0, 0, 30, 20]
            sources = [{{ at = "room", to = ["a", "b"{names}], choose = "distance", count = 1000 }}]"#
        ))?;
        if let Some(text) = left_behind(&outcome) {
            return Ok(Finding::failure(text));
        }
        times.push(outcome.end);
    }
    let ratio = times[1] / times[0];
    Ok(Finding::new(
        (1.7..=2.3).contains(&ratio),
        ratio,
        format!("{:.0} s and {:.0} s: {ratio:.2} times", times[0], times[1]),
    ))
}

fn width(bench: &Bench) -> Result<Finding> {
    let mut curve = Vec::new();
    for width in WIDTHS {
        let run = bench.run(&format!(
            r#"duration = 600
            floor = {{ outline = [-10, -5, 4, 5], obstacles = [[0, -5, 0.3, 5]] }}
            doors.door = [0.15, -{0}, 0.15, {0}]
            zones = {{ room = [-10, -5, -1, 5], beyond = [3, -1, 4, 1] }}
            sources = [{{ at = "room", to = "beyond", count = 150 }}]"#,
            0.5 * width
        ))?;
        if let Some(text) = left_behind(&run.outcome) {
            return Ok(Finding::failure(format!("at {width} m, {text}")));
        }
        // The first and the last few have the door to themselves.
        let mut times: Vec<_> =
            run.tracks.tracks.iter().filter_map(|own| passing(own, 0.3)).collect();
        times.sort_by(f64::total_cmp);
        let steady = &times[15..times.len() - 15];
        curve.push([width, (steady.len() - 1) as f64 / (steady[steady.len() - 1] - steady[0])]);
    }
    let (rises, [_, flow]) = (curve.windows(2).all(|own| own[1][1] >= 1.1 * own[0][1]), curve[1]);
    let share = curve.iter().map(|[width, flow]| flow / (REAL_FLOW * width)).sum::<f64>()
        / curve.len() as f64;
    let text = format!("{} in a second, {share:.1} times what people manage", listed(&curve));
    Ok(Finding { curve, ..Finding::new(rises, flow, text) })
}

fn density(bench: &Bench) -> Result<Finding> {
    // Neither end of the crowd is felt in this stretch by this time.
    const STRETCH: std::ops::Range<f64> = 25.0..45.0;
    let mut curve = Vec::new();
    for density in DENSITIES {
        let run = bench.run(&format!(
            r#"duration = 12
            floor.outline = [0, 0, 300, 3]
            zones = {{ crowd = [0, 0, 80, 3], end = [299, 0, 300, 3] }}
            sources = [{{ at = "crowd", to = "end", count = {} }}]"#,
            density * 240.0
        ))?;
        let inside = run.tracks.tracks.iter().filter(|own| STRETCH.contains(&own.at(9.0).x));
        let speeds: Vec<_> = inside.map(|own| (own.at(12.0).x - own.at(6.0).x) / 6.0).collect();
        let count = speeds.len() as f64;
        curve.push([
            count / (3.0 * (STRETCH.end - STRETCH.start)),
            speeds.iter().sum::<f64>() / count,
        ]);
    }
    let share = curve[3][1] / curve[0][1];
    let falls = curve.windows(2).all(|own| own[1][1] < own[0][1]) && share <= 2.0 / 3.0;
    let text = format!("{} m/s", listed(&curve));
    Ok(Finding { curve, ..Finding::new(falls, share, text) })
}

fn counterflow(bench: &Bench) -> Result<Finding> {
    let run = bench.run(
        r#"duration = 400
        floor.outline = [-20, 0, 20, 4]
        zones = { west = [-20, 0, -18, 4], east = [18, 0, 20, 4] }
        sources = [
          { at = "west", to = "east", per-minute = 100, count = 150 },
          { at = "east", to = "west", per-minute = 100, count = 150 },
        ]"#,
    )?;
    let (share, end) = (lane_share(&run.tracks), run.outcome.end);
    let found = || {
        Finding::new(
            share >= 0.7,
            share,
            format!("{:.0}% in lane, clear after {end:.0} s", 100.0 * share),
        )
    };
    Ok(Finding {
        figure: bench.picture(&run),
        ..left_behind(&run.outcome).map_or_else(found, Finding::failure)
    })
}

/// Of the pairs who are one behind the other while both streams are strong, the share who go the
/// same way.
fn lane_share(table: &Tracks) -> f64 {
    let (mut alike, mut all) = (0.0, 1e-9);
    for time in (30..80).map(f64::from) {
        let present = table.tracks.iter().filter(|own| (own.start()..own.end()).contains(&time));
        let people: Vec<(Vec2, bool)> = present
            .map(|own| (own.at(time), own.points[0].x < 0.0))
            .filter(|own| own.0.x.abs() < 10.0)
            .collect();
        for (a, b) in people.iter().flat_map(|a| people.iter().map(move |b| (a, b))) {
            if (1.0..5.0).contains(&(b.0.x - a.0.x)) && (b.0.y - a.0.y).abs() < 0.25 {
                (alike, all) = (alike + f64::from(a.1 == b.1), all + 1.0);
            }
        }
    }
    alike / all
}

fn queue(bench: &Bench) -> Result<Finding> {
    let (rate, service) = (3.0 / 60.0, 8.0);
    let (outcome, statistics) = bench.figures_of(&format!(
        r#"floor.outline = [0, 0, 18, 6]
        spots = {{ in = [8, 5], out = [16, 1] }}
        services.desk = {{ servers = [16, 3], queue = [15, 3, 1, 3], time = {{ distribution = "exponential", mean = {service} }} }}
        states.buying = {{ target = "desk", next = [{{ served = true, to = "leaving" }}] }}
        states.leaving.target = "out"
        sources = [{{ at = "in", state = "buying", per-minute = {}, count = 5000 }}]"#,
        60.0 * rate
    ))?;
    let desk = &statistics.services[0];
    let (None, Some(wait), Some(walk)) = (left_behind(&outcome), desk.wait.mean, desk.walk_up.mean)
    else {
        return Ok(Finding::failure(left_behind(&outcome).unwrap_or_default()));
    };
    let busy = service + walk;
    let theory = rate * (service * service + busy * busy) / (2.0 * (1.0 - rate * busy));
    let text = format!("{wait:.1} s against {theory:.1} s, with a walk of {walk:.1} s");
    Ok(Finding::new((wait / theory - 1.0).abs() <= 0.15, wait / theory, text))
}

/// When a track first gets beyond `x`.
fn passing(track: &Track, x: f64) -> Option<f64> {
    let row = track.points.windows(2).position(|own| own[0].x < x && own[1].x >= x)?;
    let share = (x - track.points[row].x) / (track.points[row + 1].x - track.points[row].x);
    Some(track.times[row] + share * (track.times[row + 1] - track.times[row]))
}

fn listed(curve: &[[f64; 2]]) -> String {
    Vec::from_iter(curve.iter().map(|own| format!("{:.2}", own[1]))).join(", ")
}
