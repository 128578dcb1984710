//! Reads the tracks, the floor and the places that the measuring commands are given.

use std::path::Path;

use flaneur_base::{Error, Result, in_range};
use flaneur_geometry::{Floor, Places};
use flaneur_tracks::{MAX_TIME, Tracks};

use crate::commands::{load_tracks, read_site};

/// Each file is drawn in a different colour, and there are this many colours.
const MOST_FILES: usize = 9;

pub(super) fn check_file_count(files: usize) -> Result<()> {
    if files <= MOST_FILES {
        return Ok(());
    }
    Err(Error::new(
        format!("there are {files} files of tracks"),
        format!("give at most {MOST_FILES} at a time"),
    ))
}

/// Merges the notes of several files. A note that all files have is given once. Every other note
/// starts with the name of its file.
pub(super) fn notes_by_file<'a>(
    names: &[String],
    notes_of_files: impl Iterator<Item = &'a Vec<String>>,
) -> Vec<String> {
    let notes_of_files: Vec<_> = notes_of_files.collect();
    let is_common = |note: &&String| notes_of_files.iter().all(|notes| notes.contains(note));
    let particular = names.iter().zip(&notes_of_files).flat_map(|(name, notes)| {
        notes.iter().filter(|note| !is_common(note)).map(move |note| format!("{name}: {note}"))
    });
    notes_of_files[0].iter().filter(is_common).cloned().chain(particular).collect()
}

/// The stretch of time that is measured.
#[derive(Debug, Clone, Copy)]
pub(super) struct TimeWindow {
    start: f64,
    end: f64,
}

impl TimeWindow {
    pub const ALL: Self = Self { start: -MAX_TIME, end: MAX_TIME };

    pub fn new(start: Option<f64>, end: Option<f64>) -> Result<Self> {
        let start = in_range("--start", start.unwrap_or(-MAX_TIME), -MAX_TIME..=MAX_TIME)?;
        match in_range("--end", end.unwrap_or(MAX_TIME), -MAX_TIME..=MAX_TIME)? {
            end if end > start => Ok(Self { start, end }),
            end => Err(Error::new(
                format!("--end {end} is not after --start {start}"),
                "give an earlier start, or a later end",
            )),
        }
    }

    /// Reads a file of tracks, and cuts them to this window.
    pub fn load(self, path: &Path, notes: &mut Vec<String>) -> Result<Tracks> {
        let tracks = load_tracks(path, notes)?;
        let (first, last) = tracks.period();
        if first >= self.start && last <= self.end {
            return Ok(tracks);
        }
        tracks.between(self.start, self.end).ok_or_else(|| {
            let remedy = format!("its times run from {first} to {last} s");
            Error::new("--start and --end leave no row", remedy).in_file(path)
        })
    }
}

/// Where the floor, the zones and the lines come from. The files are not yet read.
#[derive(Debug)]
pub(super) struct SiteInputs<'a> {
    floor_file: Option<&'a Path>,
    places_file: Option<&'a Path>,
    /// The places that `--zone` and `--line` give.
    places: Places,
}

impl<'a> SiteInputs<'a> {
    pub fn new(
        floor_file: Option<&'a Path>,
        places_file: Option<&'a Path>,
        zones: &[String],
        lines: &[String],
    ) -> Result<Self> {
        let mut places = Places::default();
        zones.iter().try_for_each(|text| flaneur_formats::parse_zone(text, &mut places))?;
        lines.iter().try_for_each(|text| flaneur_formats::parse_line(text, &mut places))?;
        Ok(Self { floor_file, places_file, places })
    }

    pub fn files(&self) -> impl Iterator<Item = &'a Path> + use<'a> {
        self.floor_file.into_iter().chain(self.places_file)
    }

    /// Returns the map of cells, if the floor is a scenario for the grid model. The map is only
    /// drawn behind the tracks, so errors in the scenario are ignored.
    pub fn grid_map(&self) -> Option<flaneur_grid::Map> {
        let path = self.floor_file.filter(|path| flaneur_scenario::is_scenario(path))?;
        let file = flaneur_scenario::LoadedScenario::read(path, &mut Vec::new()).ok()?;
        file.mall(&mut Vec::new()).ok().map(|mall| mall.map)
    }

    /// Reads the floor and the places. The site's own places are used unless others are given.
    pub fn read(&self, notes: &mut Vec<String>) -> Result<(Floor, Places)> {
        let (mut places, site) = (self.places.clone(), read_site(self.floor_file, notes)?);
        if let Some(path) = self.places_file {
            flaneur_formats::read_places(path, &mut places)?;
        }
        let has_none = places.zones.is_empty() && places.lines.is_empty();
        Ok((site.floor, if has_none { site.places } else { places }))
    }
}
