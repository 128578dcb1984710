//! Layouts: the speed of the simulation and of the surrogate, and annealing against a random search
//! that gets the same time. With `FLANEUR_DATA`, the real mall's outline and its own layout too.
//!
//! The simulation may take a second, and the surrogate a fiftieth of that. Annealing must take a
//! quarter off the cost of a bare boundary's first layout, and end below the random search.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use flaneur_base::{Result, Rng};
use flaneur_design::{
    Brief, Costs, Drawing, Layout, LayoutSearch, Surrogate, TrainingExample, from_scratch, simulate,
};
use flaneur_scenario::read_brief;
use rand::SeedableRng;
use rayon::prelude::*;

const SEARCH: LayoutSearch = LayoutSearch { budget: 600, chains: 4, is_exact: false, seed: 1 };
const FRESH_SEEDS: [u64; 6] = [101, 102, 103, 104, 105, 106];
/// The real mall's names are in pinyin. All other units count as shops.
const WORDS: [(&str, &str); 6] = [
    ("xishoujian", "toilet"),
    ("xiuxiqu", "seating"),
    ("feikaifangquyu", "closed"),
    ("bishengke", "restaurant"),
    ("shankuijia", "restaurant"),
    ("koi", "cafe"),
];

/// Reads a layout, and completes the brief for it.
fn read(path: &Path, brief: Brief) -> Result<(Layout, Brief)> {
    let layout =
        Drawing::read(&[path.into()], &mut Vec::new())?.layout(&brief, None, &mut Vec::new())?;
    brief.completed_for(&layout).map(|brief| (layout, brief))
}

fn main() -> Result<ExitCode> {
    let layout_file =
        |name: &str| Path::new(env!("CARGO_MANIFEST_DIR")).join("data/layouts").join(name);
    let (mut mall, folder) =
        (read_brief(None, None, &mut Vec::new())?, tempfile::tempdir().expect("a folder"));
    let mut meets_targets =
        speed(&read(&layout_file("corner.geojson"), Brief { shoppers: 1000, ..mall.clone() })?)?;
    let mut cases = Vec::from(
        ["corner", "wedge", "poor-mall"]
            .map(|name| (name, layout_file(&format!("{name}.geojson")))),
    );
    if let Some(data) = std::env::var_os("FLANEUR_DATA").map(PathBuf::from) {
        let (plan, outline) = (
            data.join("formats/geojson/mall_site1_F1/geojson_map.json"),
            folder.path().join("outline.json"),
        );
        let whole: serde_json::Value =
            serde_json::from_slice(&std::fs::read(&plan).expect("the plan")).expect("JSON");
        std::fs::write(&outline, whole["features"][0].to_string()).expect("the outline");
        cases.extend([("the real outline", outline), ("the real mall", plan)]);
        for (word, plot_type) in WORDS {
            let plot_type = mall.plot_type_named(plot_type).expect("a type of the venue");
            mall.plot_types[plot_type].words.push(word.into());
        }
    }
    for (name, path) in cases {
        let ((start, brief), clock) = (read(&path, mall.clone())?, Instant::now());
        let found =
            SEARCH.conclude(&start, &brief, vec![SEARCH.anneal(&start, &brief, None, |_| {})?])?;
        let seconds = clock.elapsed().as_secs_f64();
        let (random, tries) = random_search(&start, &brief, seconds)?;
        let [before, after] =
            [&found.before, &found.designs[0]].map(|design| design.score.costs.total(&brief));
        println!(
            "{name}, {} sites, {} shoppers: from {before:.3} to {after:.3}, {:.0}% less, in {seconds:.0} s; the best of {tries} random ones {random:.3}\n  {:.3?}\n  {:.3?}",
            found.before.layout.plots.len(),
            brief.shoppers,
            100.0 * (1.0 - after / before),
            found.before.score.costs.values,
            found.designs[0].score.costs.values,
        );
        meets_targets &= after < random && (after <= 0.75 * before || !start.is_bare());
    }
    Ok(if meets_targets { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Times the simulation and the surrogate on one thread, over the same random layouts. Returns
/// whether both meet their targets.
fn speed((bare, brief): &(Layout, Brief)) -> Result<bool> {
    let layouts: Vec<_> = (0..100)
        .map(|seed| from_scratch(bare, brief, &mut Rng::seed_from_u64(seed)))
        .collect::<Result<_>>()?;
    let surrogate = Surrogate::new(&Vec::from_iter(
        layouts.iter().map(|layout| TrainingExample::of(layout, brief, 1)),
    ))?;
    let milliseconds = |costs: &dyn Fn(&Layout) -> Costs| {
        let clock = Instant::now();
        layouts.iter().for_each(|layout| _ = black_box(costs(layout)));
        1e3 * clock.elapsed().as_secs_f64() / layouts.len() as f64
    };
    let (mut simulated, mut predicted) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..2 {
        simulated = simulated.min(milliseconds(&|layout| simulate(layout, brief, &[2]).costs));
        for _ in 0..2 {
            predicted = predicted.min(milliseconds(&|layout| surrogate.costs(layout, brief)));
        }
    }
    println!(
        "1,000 shoppers for two hours: {simulated:.1} ms; the surrogate with its features: {predicted:.3} ms, {:.0} times as fast",
        simulated / predicted
    );
    Ok(simulated <= 1000.0 && simulated >= 50.0 * predicted)
}

/// Tries new layouts for a boundary, or else up to 100 blind moves from the given layout. Returns
/// the best one's cost on fresh seeds, and how many were simulated.
fn random_search(start: &Layout, brief: &Brief, seconds: f64) -> Result<(f64, u64)> {
    let attempt = |turn: u64| {
        let mut rng = Rng::seed_from_u64(turn);
        let layout = match start.is_bare() {
            true => from_scratch(start, brief, &mut rng)?,
            false => (0..=turn % 100).fold(start.clone(), |layout, _| {
                layout.after_random_move(brief, &mut rng).unwrap_or(layout)
            }),
        };
        Ok((simulate(&layout, brief, &[1]).costs.total(brief), layout))
    };
    let (clock, mut best, mut tries) = (Instant::now(), Vec::new(), 0);
    while clock.elapsed().as_secs_f64() < seconds {
        best.extend((tries..tries + 16).into_par_iter().map(attempt).collect::<Result<Vec<_>>>()?);
        best.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        best.truncate(1);
        tries += 16;
    }
    let (_, layout) = &best[0];
    Ok((simulate(layout, brief, &FRESH_SEEDS).costs.total(brief), tries))
}
