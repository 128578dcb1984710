//! The measures in words and figures, for the page and for the terminal.

use std::fmt::Write;

use flaneur_metrics::{Comparison, Estimate, Paired};

/// A measure's name, what it means, and one value or one for each side.
pub(crate) struct Line {
    pub name: &'static str,
    pub meaning: &'static str,
    pub values: Vec<String>,
}

/// The measures of how far apart the two sides are. Zero is best.
pub(crate) fn distances(comparison: &Comparison) -> Vec<Line> {
    let line =
        |name, meaning, value, unit| Line { name, meaning, values: vec![figure(value, unit)] };
    let mut lines = Vec::new();
    if let Some(errors) = comparison.errors {
        lines.extend([
            line(
                "Path error",
                "Mean distance between a person and their simulated self.",
                Some(errors.path),
                " m",
            ),
            line(
                "Travel error",
                "Error of the time to arrive, as a share of the reference's time.",
                Some(errors.travel),
                "",
            ),
            line(
                "Speed error",
                "Wasserstein distance between the distributions of speed.",
                errors.speed,
                " m/s",
            ),
            line(
                "Spacing error",
                "The same for the distance to the nearest neighbour.",
                errors.spacing,
                " m",
            ),
        ]);
    }
    let kl = &comparison.kl;
    lines.extend([
        line(
            "KL of speed",
            "Grows where the simulation lacks speeds that the reference has.",
            kl.speed,
            " nats",
        ),
        line("KL of turning", "The same for the angle between two steps.", kl.turning, " nats"),
    ]);
    lines
}

/// The measures that each side has for itself. Alike is best.
pub(crate) fn properties(comparison: &Comparison) -> Vec<Line> {
    let line = |name, meaning, pair: Paired<String>| Line {
        name,
        meaning,
        values: vec![pair.real, pair.simulated],
    };
    let means = |pair: Paired<Estimate>| pair.map(|estimate| figure(estimate.mean, ""));
    let fine =
        |estimate: &Estimate| estimate.mean.map_or(TOO_SHORT.into(), |mean| format!("{mean:.4}"));
    let entropy = comparison.approximate_entropy;
    let mut lines = vec![
        line(
            "Fractal dimension",
            "1 for a straight line, and more the more paths wind.",
            comparison.fractal_dimension.map(fine),
        ),
        line(
            "Entropy of speed",
            "Approximate entropy: 0 if the last two steps foretell the next.",
            means(entropy.speed),
        ),
        line(
            "Entropy of acceleration",
            "The same for changes of speed.",
            means(entropy.acceleration),
        ),
        line(
            "Entropy of turning",
            "The same for the angle between two steps.",
            means(entropy.turning),
        ),
    ];
    if let Some(replay) = comparison.replay {
        let arrived = Paired { real: replay.people, simulated: replay.arrived };
        let contact = Paired { real: replay.real_contact, simulated: replay.contact };
        lines.extend([
            line(
                "Arrived",
                "People who came within 0.5 m of their goal.",
                arrived.map(usize::to_string),
            ),
            line(
                "Contact",
                "Positions less than 0.25 m from someone else.",
                contact.map(|s| format!("{:.2}%", 100.0 * s)),
            ),
        ]);
    }
    if let Some(tracks) = comparison.through_walls {
        lines.push(line(
            "Through walls",
            "Tracks that leave the floor.",
            tracks.map(usize::to_string),
        ));
    }
    lines
}

/// Both tables as plain text.
pub fn comparison_text(comparison: &Comparison) -> String {
    let heading =
        Line { name: "", meaning: "", values: vec!["reference".into(), "compared".into()] };
    let mut text = String::new();
    for line in distances(comparison).into_iter().chain([heading]).chain(properties(comparison)) {
        let values: String = line.values.iter().map(|value| format!("{value:<12}")).collect();
        let _ = writeln!(text, "{:<25}{}", line.name, values.trim_end());
    }
    text.trim_end().to_owned()
}

const TOO_SHORT: &str = "too short";

fn figure(value: Option<f64>, unit: &str) -> String {
    value.map_or(TOO_SHORT.into(), |value| format!("{value:.3}{unit}"))
}
