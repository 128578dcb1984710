//! Reading a scenario from a file or a text, and writing it back.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use flaneur_base::{Error, Result, write_file};
use flaneur_formats::Toml;
use flaneur_site::to_geojson;

use crate::limits::VERSION;
use crate::node::{Node, Value};
use crate::read::{EngineChoice, SpecReader, engine_of, read_activities, read_all, read_site_part};
use crate::spec::words::GRID;
use crate::spec::{FloorBase, FloorSpec, Original, Provenance, Scenario};
use crate::write::{edited_text, encode, merge, new_document, path_from};

const SYNTAX_REMEDY: &str = "write `version = 1`, a [floor], and [[sources]] or, for the grid, `visitors`; quote texts, and close each bracket";

/// Whether a file is a scenario, by its extension.
pub fn is_scenario(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

impl Scenario {
    /// Reads a scenario file. It does not open the files that the scenario names.
    ///
    /// A fault in the floor, the places or the top-level keys is an error. Any other fault is only
    /// reported by [`Self::validate`] or by a check, so that the floor can be used regardless. An
    /// entry that the typed fields cannot store is missing from them, but is still written back.
    pub fn read(path: &Path, notes: &mut Vec<String>) -> Result<Self> {
        let file = Toml::read(path, "scenario", VERSION, SYNTAX_REMEDY)?;
        notes.extend(file.note.clone());
        Self::parse(file.text(), Some(path))
    }

    /// Like [`Self::read`], for a text. Errors name `path`, and relative paths count from its folder.
    pub fn parse(text: &str, path: Option<&Path>) -> Result<Self> {
        let parsed = Node::parse(text, SYNTAX_REMEDY)
            .and_then(|tree| Self::from_tree(text.into(), tree, path.map(PathBuf::from)));
        parsed.map_err(|error| match path {
            Some(path) => error.in_file(path),
            None => error,
        })
    }

    /// Reads the typed fields from the `tree` of `text`, and keeps both so that edits can be
    /// written back.
    fn from_tree(text: String, tree: Node, path: Option<PathBuf>) -> Result<Self> {
        if let Some(version) = tree.get("version")
            && let found = version.any_number()?
            && found != f64::from(VERSION)
        {
            let cause =
                format!("the scenario has version {found}, and this flaneur reads {VERSION}");
            return Err(version.fail(cause, "update flaneur"));
        }
        let mut scenario = read_site_part(&tree)?;
        read_activities(&tree, SpecReader::lenient(engine_of(&tree)), &mut scenario)?;
        let original = Original { text, tree, baseline: encode(&scenario) };
        scenario.provenance = Provenance { path, original: Some(Arc::new(original)) };
        Ok(scenario)
    }

    /// Checks all that needs no floor: the keys, the forms of the values, and their ranges.
    ///
    /// The checks run on the scenario as it would be written to a file. So values from code pass
    /// through the same checks as values from a file.
    pub fn validate(&self) -> Result<()> {
        read_all(&self.tree()).map(drop).map_err(|error| self.blame(error))
    }

    /// Whether the scenario is for the grid: it names that model, or has a grid key such as
    /// `visitors`.
    pub fn is_for_grid(&self) -> bool {
        engine_of(&self.tree()) == EngineChoice::Grid
    }

    /// Whether the scenario has sources. Without them, the continuous engine has only a site.
    pub fn has_people(&self) -> bool {
        self.tree().get("sources").is_some()
    }

    /// The scenario as TOML. A scenario that was read keeps its original text, except for the
    /// edited values.
    pub fn to_toml(&self) -> Result<String> {
        let mut floors =
            self.storeys.values().chain([&self.ground]).flat_map(|storey| &storey.floor);
        if floors.any(|floor| matches!(floor.base, FloorBase::Site(_))) {
            return Err(Error::new(
                "the scenario is on a site in memory, which its text cannot hold",
                "save the scenario to a file, which saves the site next to it",
            ));
        }
        match &self.provenance.original {
            Some(original) => edited_text(&original.text, &original.tree, &self.tree()),
            None => Ok(new_document(&self.tree()).to_string()),
        }
    }

    /// Writes the scenario to a file. Its relative paths are changed so that they work from there.
    ///
    /// A site in memory is written next to it: for `shop.toml`, as `shop.floor.geojson`. With
    /// several storeys, the files are `shop.floor-1.geojson` and so on.
    pub fn save(&self, path: &Path) -> Result<()> {
        let mut saved = self.clone();
        let folder = path.parent().unwrap_or(Path::new(""));
        for named_path in saved.paths_mut() {
            *named_path = path_from(folder, self.folder(), named_path);
        }
        let mut files = Vec::new();
        let storeys = [&mut saved.ground].into_iter().chain(saved.storeys.values_mut());
        for (number, storey) in storeys.enumerate() {
            if let Some(FloorSpec { base, .. }) = &mut storey.floor
                && let FloorBase::Site(site) = base
            {
                // Number 0 is the storey at the top of the file. The storeys in `[storeys]` count
                // from 1.
                let suffix = if number == 0 { String::new() } else { format!("-{number}") };
                let site_path = path.with_extension(format!("floor{suffix}.geojson"));
                files.push((site_path.clone(), to_geojson(site)));
                *base = FloorBase::File(site_path.file_name().unwrap_or_default().into());
            }
        }
        files.push((path.into(), saved.to_toml()?));
        files.iter().try_for_each(|(path, text)| write_file(path, text.as_bytes()))
    }

    /// Builds the tree of the scenario, including its edits. Values that come from the file keep
    /// their line numbers.
    pub(crate) fn tree(&self) -> Node {
        let encoded = encode(self);
        match &self.provenance.original {
            Some(original) => merge(&original.tree, &original.baseline, &encoded),
            None => encoded,
        }
    }

    /// Makes a scenario for the grid that has only this scenario's title, duration and services.
    /// They keep their line numbers, for error messages.
    pub(crate) fn services_for_grid(&self) -> Result<Self> {
        let tree = self.tree();
        let kept = ["title", "duration", "services"].into_iter().filter_map(|key| tree.get(key));
        let model = Node::new("model", Value::Text(GRID.into()));
        let value = Value::Table(kept.cloned().chain([model]).collect());
        let tree = Node { key: String::new(), line: tree.line, value };
        Self::from_tree(new_document(&tree).to_string(), tree, self.provenance.path.clone())
    }
}

/// Two scenarios are equal if their typed fields are. Where they came from does not count.
impl PartialEq for Scenario {
    fn eq(&self, other: &Self) -> bool {
        encode(self).has_value_of(&encode(other))
    }
}
