//! Sums up the numbers of a report in plain words.

use flaneur_base::counted;
use flaneur_metrics::{Comparison, Grade, Measure, MeasureScore, Profile, Quantity, Reason};
use flaneur_tracks::Source;

use crate::number::NumberFormat;
use crate::wording::{is_main, unit_of};
use crate::{Report, TrackSet};

/// A verdict explains at most this many bad scores.
const MOST_FINDINGS: usize = 4;
/// If less than this percentage of the people in a replay arrive, the verdict says this first.
const LEAST_PERCENT_ARRIVED: usize = 95;

pub(crate) struct Verdict {
    /// The judgement, in one sentence.
    pub lead: String,
    pub detail: String,
    /// The largest differences come first.
    pub findings: Vec<String>,
}

/// Returns a verdict for each set except the reference. If the reference is the only set, the
/// verdict describes it.
pub(crate) fn verdicts(report: &Report) -> Vec<Verdict> {
    let (sets, evaluation) = (&report.exhibit.sets, report.evaluation);
    let reference = &evaluation.profiles[0];
    let is_single_set = evaluation.comparisons.is_empty();
    if is_single_set {
        return vec![describe_recording(&sets[0], reference)];
    }
    let others = sets.iter().zip(&evaluation.profiles).skip(1).zip(&evaluation.comparisons);
    others
        .map(|((set, profile), comparison)| judge_simulation(set, comparison, [reference, profile]))
        .collect()
}

/// Returns the sentences that concern all sets: which simulation is closest to the reference, and a
/// warning if the reference is itself simulated.
pub(crate) fn remarks(report: &Report) -> Vec<String> {
    let (sets, evaluation) = (&report.exhibit.sets, report.evaluation);
    let warning = match evaluation.comparisons.len() {
        0 => "These tracks are simulated, so they say nothing about real people.",
        _ => "The reference is itself simulated, so this says nothing about real people.",
    };
    let is_simulated = sets[0].tracks.source == Source::Simulated;
    let mut sentences = Vec::from_iter(closest_sentence(&sets[1..], &evaluation.comparisons));
    if is_simulated {
        sentences.push(warning.to_owned());
    }
    sentences
}

fn main_scores(comparison: &Comparison) -> Vec<&MeasureScore> {
    comparison.scores.iter().filter(|score| is_main(&score.measure)).collect()
}

/// Names the simulations that have the best score on the most measures. Returns `None` if there are
/// fewer than two simulations, or if no measure tells them apart.
fn closest_sentence(simulations: &[TrackSet], comparisons: &[Comparison]) -> Option<String> {
    // A contest is a measure that all simulations have, and on which they are not all equal.
    let mut contests = 0;
    let mut wins = vec![0_usize; comparisons.len()];
    let second_comparison = comparisons.get(1)?;
    for measure in main_scores(second_comparison).into_iter().map(|score| &score.measure) {
        // For a similarity more is better, so it is negated.
        let sign = if matches!(measure, Measure::Similarity(_)) { -1.0 } else { 1.0 };
        let error_of =
            |comparison: &Comparison| Some(sign * comparison.get(measure.key())?.estimate?.value);
        let Some(errors) = comparisons.iter().map(error_of).collect::<Option<Vec<_>>>() else {
            continue;
        };
        if errors.iter().all(|&error| error == errors[0]) {
            continue;
        }
        let least = errors.iter().copied().fold(f64::INFINITY, f64::min);
        for (win_count, error) in wins.iter_mut().zip(errors) {
            if error == least {
                *win_count += 1;
            }
        }
        contests += 1;
    }
    if contests == 0 {
        return None;
    }
    let most = *wins.iter().max()?;
    let leaders = simulations.iter().zip(wins).filter(|&(_, wins)| wins == most);
    let names: Vec<_> = leaders.map(|(set, _)| set.label()).collect();
    Some(format!(
        "Closest on {most} of the {} that tell them apart: {}.",
        counted(contests, "measure"),
        names.join(" and ")
    ))
}

/// Judges a simulation by how many of its main scores have the grade `Off`, and explains the worst
/// of these scores. `profiles` has the reference's profile, and then the simulation's.
fn judge_simulation(set: &TrackSet, comparison: &Comparison, profiles: [&Profile; 2]) -> Verdict {
    let mut scores = main_scores(comparison);
    let count = |grade| scores.iter().filter(|score| score.grade() == Some(grade)).count();
    let [close, near, off] = [Grade::Close, Grade::Near, Grade::Off].map(count);
    let graded = close + near + off;
    let do_too_few_arrive = comparison
        .replay
        .is_some_and(|replay| 100 * replay.arrived < LEAST_PERCENT_ARRIVED * replay.people);
    let is_at_most_a_third_off = 3 * off <= graded;
    let are_at_most_two_thirds_off = 3 * off <= 2 * graded;
    let judgement = if graded == 0 {
        "cannot be judged: the reference has too few people to show how much it varies"
    } else if do_too_few_arrive {
        "does not bring everyone to their goal"
    } else if off == 0 {
        "moves like the reference"
    } else if is_at_most_a_third_off {
        "moves like the reference in most respects, but not in all"
    } else if are_at_most_two_thirds_off {
        "moves like the reference only in part"
    } else {
        "does not move like the reference"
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
            NumberFormat { digits: 2, ..NumberFormat::named(" m") }.show(errors.path)
        ));
    }
    scores.retain(|score| score.grade() == Some(Grade::Off));
    let severity = |score: &MeasureScore| score.severity().unwrap_or(0.0);
    scores.sort_by(|a, b| severity(b).total_cmp(&severity(a)));
    // This sort is stable, so root causes come first and the rest stay in order of severity.
    scores.sort_by_key(|score| !score.measure.definition().is_root_cause);
    let findings = scores.iter().filter_map(|score| explain(score, profiles));
    Verdict {
        lead: format!("{} {judgement}.", set.label()),
        detail: detail.join(" "),
        findings: findings.take(MOST_FINDINGS).collect(),
    }
}

/// Explains a bad score in one sentence, with the words that its measure gives.
fn explain(score: &MeasureScore, [reference, simulation]: [&Profile; 2]) -> Option<String> {
    let definition = score.measure.definition();
    let unit = unit_of(definition.unit);
    let value = score.estimate?.value;
    let halves = unit.show(score.halves?.value);
    let with_score = |opening: &str| {
        format!("{opening} {}, where the reference's halves have {halves}.", unit.show(value))
    };
    let means_of = |key: &str| Some((reference.get(key)?.value, simulation.get(key)?.value));
    let with_means = |(real, simulated): (f64, f64), lower: &str, higher: &str| {
        let opening = if simulated < real { lower } else { higher };
        format!("{opening}: {} against {}.", unit.show(simulated), unit.show(real))
    };
    Some(match definition.reason.as_ref()? {
        Reason::Score(opening) => with_score(opening),
        Reason::Direction { lower, higher } => {
            with_means(means_of(&definition.key)?, lower, higher)
        }
        Reason::Distribution { quantity, lower, higher, values } => {
            let (real, simulated) = means_of(&quantity.mean_key())?;
            // The means explain the score if their difference is at least half of the score.
            if (real - simulated).abs() >= 0.5 * value {
                with_means((real, simulated), lower, higher)
            } else {
                with_score(&format!("{values} are spread differently, by"))
            }
        }
    })
}

/// Describes a set that is not compared with any other.
fn describe_recording(set: &TrackSet, profile: &Profile) -> Verdict {
    let (start, end) = set.tracks.period();
    // Up to five minutes are shown in seconds, and up to three hours in minutes.
    let period = match end - start {
        seconds @ ..300.0 => format!("{seconds:.0} s"),
        seconds @ ..10_800.0 => format!("{:.0} minutes", seconds / 60.0),
        seconds => format!("{:.1} hours", seconds / 3600.0),
    };
    let show_mean = |quantity: Quantity| {
        Some(unit_of(quantity.unit()).show(profile.get(&quantity.mean_key())?.value))
    };
    let detail = show_mean(Quantity::Speed).zip(show_mean(Quantity::Spacing)).map(|(speed, spacing)| {
        format!("On average people move at {speed}, and the nearest other is {spacing} away, counting up to 2 m.")
    });
    let crowd = &profile.crowd;
    let densities = crowd
        .zones
        .iter()
        .filter_map(|zone| Some((zone, zone.voronoi_density?, zone.peak_voronoi_density?)));
    let densest_zone =
        densities.max_by(|(_, a, _), (_, b, _)| a.total_cmp(b)).map(|(zone, mean, peak)| {
            let unit = NumberFormat { digits: 2, ..NumberFormat::NONE };
            format!(
                "In “{}” there are {} people per m² on average, and {} at the peak.",
                zone.name,
                unit.show(mean),
                unit.show(peak)
            )
        });
    let busiest_line = crowd.lines.iter().max_by_key(|line| line.crossings).and_then(|line| {
        let flow = NumberFormat::named(" a second").show(line.flow_per_s?);
        Some(format!("“{}” is crossed {} times, or {flow}.", line.name, line.crossings))
    });
    let tracks_off_floor = profile.through_walls.filter(|&count| count > 0);
    let wall_crossings = tracks_off_floor
        .map(|count| format!("Leaving the floor at some point: {}.", counted(count, "track")));
    Verdict {
        lead: format!(
            "{} has {} over {period}, with up to {} at once.",
            set.label(),
            counted(set.tracks.tracks.len(), "track"),
            crowd.most_at_once
        ),
        detail: detail.unwrap_or_default(),
        findings: [densest_zone, busiest_line, wall_crossings].into_iter().flatten().collect(),
    }
}
