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
use flaneur_design::{Brief, Drawing, Layout, Sample, Search, Surrogate, from_scratch, simulate};
use flaneur_scenario::read_brief;
use rand::SeedableRng;
use rayon::prelude::*;

const SEARCH: Search = Search { budget: 600, chains: 4, is_exact: false, seed: 1 };
const FRESH: [u64; 6] = [101, 102, 103, 104, 105, 106];
/// The real mall's names are in pinyin. All other units count as shops.
const WORDS: [(&str, &str); 6] = [
    ("xishoujian", "toilet"),
    ("xiuxiqu", "seating"),
    ("feikaifangquyu", "closed"),
    ("bishengke", "restaurant"),
    ("shankuijia", "restaurant"),
    ("koi", "cafe"),
];

fn read(path: &Path, brief: Brief) -> Result<(Layout, Brief)> {
    let layout =
        Drawing::read(&[path.into()], &mut Vec::new())?.layout(&brief, None, &mut Vec::new())?;
    brief.settled(&layout).map(|brief| (layout, brief))
}

fn main() -> Result<ExitCode> {
    let own = |name: &str| Path::new(env!("CARGO_MANIFEST_DIR")).join("data/layouts").join(name);
    let (mut mall, folder) =
        (read_brief(None, None, &mut Vec::new())?, tempfile::tempdir().expect("a folder"));
    let mut holds =
        speed(&read(&own("corner.geojson"), Brief { shoppers: 1000, ..mall.clone() })?)?;
    let mut cases = Vec::from(
        ["corner", "wedge", "poor-mall"].map(|name| (name, own(&format!("{name}.geojson")))),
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
        for (word, sort) in WORDS {
            let sort = mall.sort_named(sort).expect("a type of the venue");
            mall.sorts[sort].words.push(word.into());
        }
    }
    for (name, path) in cases {
        let ((start, brief), clock) = (read(&path, mall.clone())?, Instant::now());
        let found =
            SEARCH.conclude(&start, &brief, vec![SEARCH.anneal(&start, &brief, None, |_| {})?])?;
        let seconds = clock.elapsed().as_secs_f64();
        let (random, tries) = random_search(&start, &brief, seconds)?;
        let [before, after] =
            [&found.before, &found.designs[0]].map(|own| own.score.costs.total(&brief));
        println!(
            "{name}, {} sites, {} shoppers: from {before:.3} to {after:.3}, {:.0}% less, in {seconds:.0} s; the best of {tries} random ones {random:.3}\n  {:.3?}\n  {:.3?}",
            found.before.layout.sites.len(),
            brief.shoppers,
            100.0 * (1.0 - after / before),
            found.before.score.costs.0,
            found.designs[0].score.costs.0,
        );
        holds &= after < random && (after <= 0.75 * before || !start.is_bare());
    }
    Ok(if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// On one thread, over the same random layouts.
fn speed((bare, brief): &(Layout, Brief)) -> Result<bool> {
    let layouts: Vec<_> = (0..100)
        .map(|own| from_scratch(bare, brief, &mut Rng::seed_from_u64(own)))
        .collect::<Result<_>>()?;
    let surrogate =
        Surrogate::new(&Vec::from_iter(layouts.iter().map(|own| Sample::of(own, brief, 1))))?;
    let mut best = [f64::INFINITY; 2];
    for turn in [0, 1, 1, 0, 1, 1] {
        let clock = Instant::now();
        for own in &layouts {
            black_box(if turn == 0 {
                simulate(own, brief, &[2]).costs
            } else {
                surrogate.costs(own, brief)
            });
        }
        best[turn] = best[turn].min(1e3 * clock.elapsed().as_secs_f64() / layouts.len() as f64);
    }
    println!(
        "1,000 shoppers for two hours: {:.1} ms; the surrogate with its features: {:.3} ms, {:.0} times as fast",
        best[0],
        best[1],
        best[0] / best[1]
    );
    Ok(best[0] <= 1000.0 && best[0] >= 50.0 * best[1])
}

/// New layouts for a boundary, or else up to 100 blind moves from the given one. Gives the best
/// one's cost on fresh seeds, and how many were simulated.
fn random_search(start: &Layout, brief: &Brief, seconds: f64) -> Result<(f64, u64)> {
    let attempt = |turn: u64| {
        let mut rng = Rng::seed_from_u64(turn);
        let layout = match start.is_bare() {
            true => from_scratch(start, brief, &mut rng)?,
            false => (0..=turn % 100)
                .fold(start.clone(), |own, _| own.moved(brief, &mut rng).unwrap_or(own)),
        };
        Ok((simulate(&layout, brief, &[1]).costs.total(brief), layout))
    };
    let (clock, mut all, mut tries) = (Instant::now(), Vec::new(), 0);
    while clock.elapsed().as_secs_f64() < seconds {
        all.extend((tries..tries + 16).into_par_iter().map(attempt).collect::<Result<Vec<_>>>()?);
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        all.truncate(1);
        tries += 16;
    }
    Ok((simulate(&all[0].1, brief, &FRESH).costs.total(brief), tries))
}
