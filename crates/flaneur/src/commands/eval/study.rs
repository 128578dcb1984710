//! The work of `eval compare` and `eval report`, which differ only in their number of files.

use std::path::Path;

use flaneur_base::{Error, Result, write_file};
use flaneur_formats::output_extension;
use flaneur_metrics::{Evaluation, Options, Profile, Quantity, Sites, evaluate};
use flaneur_report::{Exhibit, Report, Side, animation};
use flaneur_tracks::Tracks;
use serde_json::{Value, json};

use super::export::{Export, json_with_plots, write_json};
use super::options::{Ground, Window};
use super::{JSON_VERSION, crowd, csv};
use crate::Summary;
use crate::commands::{about, distinct_names, joined};

const EXTENSIONS: &[&str] = &["html", "json", "gif"];
/// Each side has a colour of its own.
pub(super) const MOST_FILES: usize = 9;

#[derive(Debug)]
pub(super) struct Study<'a> {
    /// The reference first.
    pub files: Vec<&'a Path>,
    pub window: Window,
    pub ground: Ground<'a>,
    pub options: Options,
    pub title: Option<&'a str>,
    pub output: Option<&'a Path>,
    pub export: Option<&'a Path>,
}

pub(super) fn check_count(files: usize) -> Result<()> {
    if files <= MOST_FILES {
        return Ok(());
    }
    Err(Error::new(
        format!("there are {files} files of tracks"),
        format!("give at most {MOST_FILES} at a time"),
    ))
}

impl Study<'_> {
    pub fn checked(self) -> Result<Self> {
        check_count(self.files.len())?;
        self.output.iter().try_for_each(|path| output_extension(path, EXTENSIONS).map(drop))?;
        Ok(self)
    }

    pub fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let (floor, places) = self.ground.read(&mut notes)?;
        let tables = self.files.iter().map(|path| self.window.load(path, &mut notes));
        let (tables, names) = (tables.collect::<Result<Vec<_>>>()?, distinct_names(&self.files));
        let sites = Sites::new(places, &tables[0], &floor);
        let evaluation = evaluate(&Vec::from_iter(&tables), &floor, &sites, &self.options)?;
        notes.extend(sites.notes.iter().cloned());
        notes.extend(notes_by_file(&names, evaluation.profiles.iter().map(|own| &own.notes)));

        let sides: Vec<_> =
            names.iter().zip(&tables).map(|(name, tracks)| Side { name, tracks }).collect();
        let map = self.ground.map();
        let scene = Exhibit::new(sides.clone(), &floor, &sites).on_grid(map.as_ref());
        let report =
            Report { title: self.title, scene: &scene, evaluation: &evaluation, notes: &notes };
        let summary =
            Summary::new(report.text(), notes.clone(), self.figures(&tables, &sites, &evaluation));
        let json = || json_with_plots(&summary, plots(&evaluation));

        let mut export = Export::default();
        if self.export.is_some() {
            export.figures(&report.figures());
            export.extend(csv::of_crowds(
                &sides,
                &Vec::from_iter(evaluation.profiles.iter().map(|own| &own.crowd)),
            ));
            export.extend([
                ("transitions.csv".into(), csv::transitions(&sides, &evaluation)),
                ("figures.json".into(), json()),
            ]);
            export.extend([("animation.gif".into(), animation(&scene)?)]);
        }
        export.write(self.export, self.files.iter().copied().chain(self.ground.files()), || {
            let Some(path) = self.output else { return Ok(()) };
            match output_extension(path, EXTENSIONS)? {
                "json" => write_json(path, &summary, plots(&evaluation)),
                "gif" => write_file(path, &animation(&scene)?),
                _ => write_file(path, report.page().as_bytes()),
            }
        })?;
        Ok(summary)
    }

    /// The first simulation's figures stand at the top level, and the others' in `further`.
    fn figures(&self, tables: &[Tracks], sites: &Sites, evaluation: &Evaluation) -> Value {
        let set = |side: usize| {
            joined([about(self.files[side], &tables[side]), json!(evaluation.profiles[side])])
        };
        let head = json!({"version": JSON_VERSION, "options": evaluation.options, "places": crowd::places(sites)});
        let scored = (1..)
            .zip(&evaluation.comparisons)
            .map(|(side, own)| joined([json!(own), json!({"simulated": set(side)})]));
        match &scored.collect::<Vec<_>>()[..] {
            [] => joined([head, set(0)]),
            [first, further @ ..] => {
                joined([head, first.clone(), json!({"real": set(0), "further": further})])
            }
        }
    }
}

/// A note that holds for all files is given once.
pub(super) fn notes_by_file<'a>(
    names: &[String],
    all: impl Iterator<Item = &'a Vec<String>>,
) -> Vec<String> {
    let all: Vec<_> = all.collect();
    let is_common = |note: &&String| all.iter().all(|own| own.contains(note));
    let own = names.iter().zip(&all).flat_map(|(name, notes)| {
        notes.iter().filter(|note| !is_common(note)).map(move |note| format!("{name}: {note}"))
    });
    all[0].iter().filter(is_common).cloned().chain(own).collect()
}

/// The numbers behind the figures, for each set in the order given.
fn plots(evaluation: &Evaluation) -> impl serde::Serialize {
    #[derive(serde::Serialize)]
    struct Plots<T> {
        grid: flaneur_metrics::Grid,
        nodes: Vec<[f64; 2]>,
        sets: Vec<T>,
    }
    #[derive(serde::Serialize)]
    struct Set<'a> {
        histograms: Value,
        transitions: &'a [flaneur_metrics::Transition],
        maps: &'a flaneur_metrics::Maps,
        #[serde(flatten)]
        crowd: crowd::Plots<'a>,
    }
    fn set(profile: &Profile) -> Set<'_> {
        let histograms = Quantity::SCALARS
            .iter()
            .zip(&profile.histograms)
            .map(|(own, bins)| (own.name(), json!(bins)));
        let Profile { transitions, maps, crowd, .. } = profile;
        Set { histograms: histograms.collect(), transitions, maps, crowd: crowd::Plots::of(crowd) }
    }
    let nodes = evaluation.nodes.iter().map(|node| node.to_array()).collect();
    Plots { grid: evaluation.grid, nodes, sets: evaluation.profiles.iter().map(set).collect() }
}
