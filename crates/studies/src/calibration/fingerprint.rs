//! The hash by which a journal knows which of its lines belong to a fit.
//!
//! The text that is hashed is a stored format: if it changes, no stored journal resumes. So it is
//! written out here, and does not follow the names of the types. `{:?}` is only used on numbers,
//! strings, and lists and options of them.

use std::io::Read;
use std::path::Path;

use flaneur_base::{Error, Result, Vec2, open_input};
use flaneur_continuous::{Parameter, Tuning};
use flaneur_geometry::Line;
use flaneur_learn::Preset;
use flaneur_metrics::Objective;
use flaneur_scenario::{ModelSpec, ParameterSet};
use xxhash_rust::xxh3::Xxh3;

use super::excerpt::Excerpt;
use super::options::{FitSettings, term_name};
use super::problem::FitProblem;
use super::runs::FitTarget;
use super::space::SearchSpace;
use super::stored_order::{StoredPosition, in_stored_order, stored_position};

/// Hashes everything that the error of a candidate depends on. The method, the bounds and the budget
/// are left out, so that a search can be made longer.
pub(super) fn fingerprint(problem: &FitProblem) -> Result<String> {
    let excerpts = &problem.excerpts;
    let mut hash = Xxh3::new();
    hash.update(settings_text(problem).as_bytes());
    for excerpt in excerpts.fitted.iter().chain(&excerpts.held_back) {
        hash_excerpt(excerpt, &mut hash);
    }
    hash.update(&(excerpts.fitted_recordings + excerpts.test_recordings).to_le_bytes());
    for path in &problem.input_files {
        hash_file(path, &mut hash)?;
    }
    Ok(format!("{:016x}", hash.digest()))
}

fn settings_text(problem: &FitProblem) -> String {
    let FitSettings { objective, minimiser, seeds, hold_back } = &problem.settings;
    let fields = [
        format!("{:?}", env!("CARGO_PKG_VERSION")),
        problem.excerpts.fitted_recordings.to_string(),
        format!("{hold_back:?}"),
        objective_text(objective),
        minimiser.seed.to_string(),
        seeds.to_string(),
        format!("{:?}", problem.space.names),
        list(fixed_parameters(&problem.space).iter().map(parameter_text)),
        format!("{:?}", target_text(&problem.target)),
    ];
    format!("({})", fields.join(", "))
}

/// Returns all parameters for the hash. Each fitted parameter is set to 1, so that the hash does
/// not depend on where the search starts.
///
/// A parameter that was added after the first release is left out while it has its default value.
/// So adding a parameter keeps the stored journals valid.
fn fixed_parameters(space: &SearchSpace) -> Vec<Parameter> {
    let defaults = ParameterSet::new(Tuning::default(), None).parameters();
    let placeholders = vec![1.0; space.names.len()];
    let mut parameters = in_stored_order(&space.with_values(&placeholders));
    parameters.retain(|parameter| {
        let is_added_later = stored_position(parameter) == StoredPosition::AddedLater;
        !is_added_later || !defaults.contains(parameter)
    });
    parameters
}

fn parameter_text(parameter: &Parameter) -> String {
    let Parameter { name, value, limits, is_whole, is_built_in } = parameter;
    format!(
        "Knob {{ name: {name:?}, value: {value:?}, limits: {limits:?}, is_whole: {is_whole}, \
         is_built_in: {is_built_in} }}"
    )
}

fn objective_text(Objective { terms, nodes, is_replay }: &Objective) -> String {
    let terms = list(
        terms
            .iter()
            .map(|&(term, weight)| format!("({}, {weight:?})", camel_case(term_name(term)))),
    );
    format!("Objective {{ terms: {terms}, nodes: {nodes}, is_replay: {is_replay} }}")
}

fn target_text(target: &FitTarget) -> String {
    let fixed = match target {
        FitTarget::Model(fixed) => fixed,
        FitTarget::Library(folds) if folds.preset == Preset::Paper => return "tune paper".into(),
        FitTarget::Library(_) => return "tune".into(),
    };
    let model = match fixed.model {
        ModelSpec::Continuous(model) => model.name(),
        ModelSpec::Grid => "grid",
    };
    format!("{} {:?}", camel_case(model), fixed.duration)
}

/// Adds the floor, the lines, the zones and the tracks of an excerpt to the hash.
fn hash_excerpt(excerpt: &Excerpt, hash: &mut Xxh3) {
    let (rings, places) = (excerpt.site.floor.rings(), &excerpt.site.places);
    let rings = list(rings.iter().map(|ring| list(ring.iter().map(point_text))));
    let lines = list(places.lines.iter().map(line_text));
    hash.update(format!("({rings}, {lines})").as_bytes());
    if !excerpt.gives_samples {
        hash.update(b"left out");
    }
    for zone in &places.zones {
        hash.update(zone.shape.to_wkt().as_bytes());
    }
    for track in &excerpt.tracks().tracks {
        let labels: &[u8] = &track.labels;
        hash.update(format!("{}{labels:?}", track.id).as_bytes());
        for (&time, point) in track.times.iter().zip(&track.points) {
            for number in [time, point.x, point.y] {
                hash.update(&number.to_le_bytes());
            }
        }
    }
}

fn line_text(Line { name, from, to }: &Line) -> String {
    format!("Line {{ name: {name:?}, from: {}, to: {} }}", point_text(from), point_text(to))
}

fn point_text(point: &Vec2) -> String {
    format!("DVec2({:?}, {:?})", point.x, point.y)
}

fn hash_file(path: &Path, hash: &mut Xxh3) -> Result<()> {
    let (mut file, _) = open_input(path)?;
    let mut buffer = vec![0; 1 << 16];
    while let length @ 1.. = file.read(&mut buffer).map_err(|error| Error::reading(path, error))? {
        hash.update(&buffer[..length]);
    }
    Ok(())
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}

/// Turns `social-force` into `SocialForce`.
fn camel_case(name: &str) -> String {
    let capitalised = |word: &str| {
        let (first_letter, rest) = word.split_at_checked(1).unwrap_or(("", word));
        first_letter.to_ascii_uppercase() + rest
    };
    name.split('-').map(capitalised).collect()
}
