//! What the numbers come to, in plain words.

use flaneur_base::counted;
use flaneur_metrics::{Comparison, Grade, Measure, Profile, Quantity, Score};
use flaneur_tracks::Source;

use crate::Report;
use crate::number::Unit;
use crate::wording::{main_and_other, unit_of, words};

const MOST_FINDINGS: usize = 4;

pub(crate) struct Verdict {
    pub lead: String,
    pub detail: String,
    /// The widest gaps first.
    pub findings: Vec<String>,
}

/// One for each side but the reference, or one for the reference if it is alone.
pub(crate) fn verdicts(report: &Report) -> Vec<Verdict> {
    match report.evaluation.comparisons.len() {
        0 => vec![of_recording(report)],
        count => (1..=count).map(|side| of_simulation(report, side)).collect(),
    }
}

/// What holds for the whole page.
pub(crate) fn remarks(report: &Report) -> Vec<String> {
    let warning = match report.evaluation.comparisons.len() {
        0 => "These tracks are simulated, so they say nothing about real people.",
        _ => "The reference is itself simulated, so this says nothing about real people.",
    };
    let is_simulated = report.scene.sides[0].tracks.source == Source::Simulated;
    ranking(report).into_iter().chain(is_simulated.then(|| warning.into())).collect()
}

fn main_scores(comparison: &Comparison) -> Vec<&Score> {
    let [main, _] = main_and_other(comparison.scores.iter().map(|score| &score.measure));
    main.into_iter().filter_map(|measure| comparison.get(measure)).collect()
}

fn ranking(report: &Report) -> Option<String> {
    let all = &report.evaluation.comparisons;
    let (mut wins, mut contests) = (vec![0; all.len()], 0);
    for measure in main_scores(all.get(1)?).into_iter().map(|score| &score.measure) {
        let sign = if *measure == Measure::StarGraph { -1.0 } else { 1.0 };
        let values: Option<Vec<_>> =
            all.iter().map(|own| Some(sign * own.get(measure)?.estimate?.value)).collect();
        let Some(values) = values.filter(|own| own.iter().any(|&value| value != own[0])) else {
            continue;
        };
        let best = values.iter().copied().fold(f64::INFINITY, f64::min);
        wins.iter_mut().zip(values).for_each(|(wins, value)| *wins += usize::from(value == best));
        contests += 1;
    }
    let most = *wins.iter().max().filter(|_| contests > 0)?;
    let leaders = report.scene.sides[1..].iter().zip(wins).filter(|own| own.1 == most);
    let names: Vec<_> = leaders.map(|own| own.0.label()).collect();
    Some(format!(
        "Closest on {most} of the {} that tell them apart: {}.",
        counted(contests, "measure"),
        names.join(" and ")
    ))
}

fn of_simulation(report: &Report, side: usize) -> Verdict {
    let (comparison, profiles) =
        (&report.evaluation.comparisons[side - 1], &report.evaluation.profiles);
    let mut scores = main_scores(comparison);
    let count = |grade| scores.iter().filter(|score| score.grade() == Some(grade)).count();
    let [close, near, off] = [Grade::Close, Grade::Near, Grade::Off].map(count);
    let graded = close + near + off;
    let stranded = comparison.replay.is_some_and(|own| 100 * own.arrived < 95 * own.people);
    let judgement = match off {
        _ if graded == 0 => {
            "cannot be judged: the reference has too few people to show how much it varies"
        }
        _ if stranded => "does not bring everyone to their goal",
        0 => "moves like the reference",
        _ if 3 * off <= graded => "moves like the reference in most respects, but not in all",
        _ if 3 * off <= 2 * graded => "moves like the reference only in part",
        _ => "does not move like the reference",
    };
    let mut detail = Vec::new();
    if graded > 0 {
        detail.push(format!(
            "Of {}, it is close on {close}, near on {near} and off on {off}.",
            counted(graded, "measure")
        ));
    }
    if let Some((replay, errors)) = comparison.replay.zip(comparison.errors) {
        detail.push(format!(
            "Of {} people, {} arrive. On the way they are {} from their counterpart in the reference, on average.",
            replay.people,
            replay.arrived,
            Unit { digits: 2, ..Unit::named(" m") }.show(errors.path)
        ));
    }
    scores.retain(|score| score.grade() == Some(Grade::Off));
    let excess =
        |score: &Score| score.distances().map_or(0.0, |(own, usual, worst)| own / (usual + worst));
    scores.sort_by(|a, b| excess(b).total_cmp(&excess(a)));
    // A wrong speed is the cause of many other gaps.
    scores.sort_by_key(|score| score.measure != Measure::Wasserstein(Quantity::Speed));
    let findings =
        scores.iter().filter_map(|score| finding(score, [&profiles[0], &profiles[side]]));
    Verdict {
        lead: format!("{} {judgement}.", report.scene.sides[side].label()),
        detail: detail.join(" "),
        findings: findings.take(MOST_FINDINGS).collect(),
    }
}

fn finding(score: &Score, [real, other]: [&Profile; 2]) -> Option<String> {
    use {Measure as M, Quantity as Q};
    let (unit, value) = (words(&score.measure).unit, score.estimate?.value);
    let of = |measure: &Measure| Some([real.get(measure)?.value, other.get(measure)?.value]);
    let against = |[real, own]: [f64; 2], less: &str, more: &str| {
        format!(
            "{}: {} against {}.",
            if own < real { less } else { more },
            unit.show(own),
            unit.show(real)
        )
    };
    let own_trait = |less: &str, more: &str| Some(against(of(&score.measure)?, less, more));
    let halves = unit.show(score.halves?.value);
    let plain = |what: &str| {
        Some(format!("{what} {}, where the reference's halves have {halves}.", unit.show(value)))
    };
    match &score.measure {
        M::Wasserstein(Q::Occupancy) => {
            plain("People spend their time in other places, which are off by")
        }
        M::Wasserstein(quantity) => {
            let means = of(&M::Mean(*quantity))?;
            let (less, more, spread) = match quantity {
                Q::Speed => ("People walk more slowly", "People walk faster", "Speeds"),
                Q::Acceleration => (
                    "People change speed more gently",
                    "People change speed more abruptly",
                    "Changes of speed",
                ),
                Q::Turning => (
                    "People turn less from step to step",
                    "People turn more from step to step",
                    "Turns",
                ),
                _ => (
                    "People keep closer together",
                    "People keep further apart",
                    "The gaps between people",
                ),
            };
            match (means[0] - means[1]).abs() >= 0.5 * value {
                true => Some(against(means, less, more)),
                false => plain(&format!("{spread} are spread differently, by")),
            }
        }
        M::PathError => plain("People are not where their counterparts were: the error is"),
        M::TravelError => plain("Travel times are off by"),
        M::StarGraph => plain("People take other ways: the star graph scores"),
        M::Diagram => plain("At equal density, speeds differ by"),
        M::Fractal => own_trait(
            "Paths are straighter, by fractal dimension",
            "Paths wind more, by fractal dimension",
        ),
        M::ApproximateEntropy(_) => {
            own_trait("Speed is more regular, by entropy", "Speed is more erratic, by entropy")
        }
        M::Contact => own_trait("People touch less often", "People touch more often"),
        M::ThroughWalls => own_trait("Fewer tracks cross a wall", "More tracks cross a wall"),
        M::Flow(line) => own_trait(
            &format!("Fewer people cross “{line}”"),
            &format!("More people cross “{line}”"),
        ),
        M::Density(zone) => {
            own_trait(&format!("It is emptier in “{zone}”"), &format!("It is denser in “{zone}”"))
        }
        _ => None,
    }
}

fn of_recording(report: &Report) -> Verdict {
    let (side, profile) = (&report.scene.sides[0], &report.evaluation.profiles[0]);
    let (start, end) = side.tracks.period();
    let period = match end - start {
        seconds @ ..300.0 => format!("{seconds:.0} s"),
        seconds @ ..10_800.0 => format!("{:.0} minutes", seconds / 60.0),
        seconds => format!("{:.1} hours", seconds / 3600.0),
    };
    let show =
        |quantity| Some(unit_of(quantity).show(profile.get(&Measure::Mean(quantity))?.value));
    let detail = show(Quantity::Speed).zip(show(Quantity::Spacing)).map(|(speed, spacing)| {
        format!("On average people move at {speed}, and the nearest other is {spacing} away, counting up to 2 m.")
    });
    let crowd = &profile.crowd;
    let fullest = crowd
        .zones
        .iter()
        .filter_map(|zone| Some((zone, zone.voronoi_density?, zone.peak_voronoi_density?)));
    let fullest = fullest.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(zone, mean, peak)| {
        let unit = Unit { digits: 2, ..Unit::NONE };
        format!(
            "In “{}” there are {} people per m² on average, and {} at the peak.",
            zone.name,
            unit.show(mean),
            unit.show(peak)
        )
    });
    let busiest = crowd.lines.iter().max_by_key(|line| line.crossings).and_then(|line| {
        let flow = Unit::named(" a second").show(line.flow_per_s?);
        Some(format!("“{}” is crossed {} times, or {flow}.", line.name, line.crossings))
    });
    let walls = profile.through_walls.filter(|&count| count > 0);
    let walls =
        walls.map(|count| format!("Leaving the floor at some point: {}.", counted(count, "track")));
    Verdict {
        lead: format!(
            "{} has {} over {period}, with up to {} at once.",
            side.label(),
            counted(side.tracks.tracks.len(), "track"),
            crowd.most_at_once
        ),
        detail: detail.unwrap_or_default(),
        findings: [fullest, busiest, walls].into_iter().flatten().collect(),
    }
}
