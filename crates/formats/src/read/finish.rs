//! Turns what was gathered into a recording, and refuses one whose units cannot be right.

use std::collections::BTreeMap;

use flaneur_base::{Error, Result, Vec2, counted, median, quote};
use flaneur_tracks::{
    Camera, Conversion, Id, Label, Ledger, Recording, Row, SAME_PLACE, Track, steps_and_speeds,
};

use super::reading::{
    File, Kind, MAX_CAMERAS, Reading, Stream, could_be_skipped, too_many_cameras,
};
use super::units::Ground;
use flaneur_geometry::UtmZone;

/// No crowd has a higher median speed, in m/s.
const IMPOSSIBLE_SPEED: f64 = 15.0;
/// Above this median speed, metres must be stated and are not assumed.
const SUSPECT_SPEED: f64 = 6.0;
/// Below this median speed, the times may not be seconds.
const STANDSTILL: f64 = 0.01;
/// No crowd of walkers has a median speed above this.
const BRISK: f64 = 2.0;
/// A phone's position can change by this many metres within one stamped second.
const SAME_FIX: f64 = 50.0;

/// Tracks, and what the user should know about how they were read.
#[derive(Debug)]
pub struct Loaded {
    pub recording: Recording,
    pub format: String,
    pub ledger: Ledger,
    /// Whether there was a camera column, or a file for each camera.
    pub has_cameras: bool,
    /// Set if positions were degrees.
    pub zone: Option<UtmZone>,
    /// `s` and `m`, unless the hints were lenient.
    pub time_unit: &'static str,
    pub length_unit: &'static str,
    pub notes: Vec<String>,
}

impl Reading<'_> {
    pub fn finish(mut self) -> Result<Loaded> {
        let zone = self.settle_ground()?;
        let conversion = Converter {
            files: &self.files,
            streams: &self.streams,
            zone,
            forgives: self.hints.skips_bad_rows,
        };
        let tracks = std::mem::take(&mut self.builder).finish(&conversion, &mut self.ledger)?;
        if tracks.is_empty() {
            return Err(nothing_left(&self.ledger));
        }
        let mut notes = self.worded_notes();
        let mut by_stream = vec![Vec::new(); self.streams.len()];
        tracks.into_iter().for_each(|(stream, track)| by_stream[stream as usize].push(track));
        let (mut time_unit, mut length_unit) = ("s", "m");
        let mut cameras = BTreeMap::<String, Vec<Track>>::new();
        for (stream, mut tracks) in
            self.streams.iter().zip(by_stream).filter(|(_, t)| !t.is_empty())
        {
            let file = &self.files[stream.file];
            time_unit = stream.scale.ticks_per_second.map_or("frames", |_| time_unit);
            if let Ground::Unknown(unit) = stream.scale.ground {
                length_unit = unit;
            }
            match check_speed(stream, &tracks, &mut notes) {
                Err(error) if self.hints.is_lenient => {
                    length_unit = "units";
                    notes.push(format!("{}; {}", error.cause(), error.remedy()));
                }
                outcome => outcome.map_err(|e| e.in_file(&file.path))?,
            }
            if file.kind == Kind::Log && self.file_count > 1 {
                name_after_file(&mut tracks, &file.name);
            }
            let own = (file.kind == Kind::Camera).then_some(&file.name);
            cameras
                .entry(stream.camera.as_ref().or(own).cloned().unwrap_or_default())
                .or_default()
                .extend(tracks);
        }
        if cameras.len() > MAX_CAMERAS {
            return Err(too_many_cameras());
        }
        let rig = self
            .hints
            .rig
            .iter()
            .flat_map(|rig| &rig.cameras)
            .filter_map(|camera| camera.name.as_ref());
        let has_cameras =
            cameras.len() > 1 || self.streams.iter().any(|stream| stream.camera.is_some());
        for name in rig.filter(|name| has_cameras && !cameras.contains_key(*name)) {
            notes.push(format!("the rig's camera {} has no rows", quote(name)));
        }
        notes.extend(zone.map(|zone| {
            format!(
                "degrees were projected to UTM (EPSG:{}); give any floor in the same system",
                zone.epsg()
            )
        }));
        let mut cameras: Vec<_> =
            cameras.into_iter().map(|(name, tracks)| Camera { name, tracks }).collect();
        let labels = settle_labels(self.labels, &mut cameras);
        let mut formats: Vec<_> = self.files.iter().map(|file| file.format).collect();
        formats.sort_unstable();
        formats.dedup();
        let recording = Recording { cameras, labels, source: self.source };
        Ok(Loaded {
            recording,
            format: formats.join(" and "),
            ledger: self.ledger,
            has_cameras,
            zone,
            time_unit,
            length_unit,
            notes,
        })
    }

    /// Settles what only the positions can tell: the map's zone, and the ground's side of a horizon.
    fn settle_ground(&mut self) -> Result<Option<UtmZone>> {
        let mut zone = None;
        for stream in &mut self.streams {
            let middle = |axis: usize| {
                median(&mut stream.sample.iter().map(|point| point[axis]).collect::<Vec<_>>())
            };
            let Some(middle) = middle(0).zip(middle(1)).map(Vec2::from) else { continue };
            match &mut stream.scale.ground {
                Ground::Degrees if zone.is_none() => zone = Some(UtmZone::around(middle)?),
                Ground::Image { projection, needs_facing: true } => {
                    projection.homography = projection.homography.facing(middle);
                }
                _ => {}
            }
        }
        Ok(zone)
    }

    fn worded_notes(&self) -> Vec<String> {
        let word = |(text, file, count): &(String, Option<usize>, usize)| match (file, count) {
            (Some(file), 1) if self.file_count > 1 && self.files[*file].kind != Kind::Frame => {
                format!("{}: {text}", quote(&self.files[*file].name))
            }
            (Some(_), 2..) => format!("{}: {text}", counted(*count, "file")),
            _ => text.clone(),
        };
        self.notes.iter().map(word).collect()
    }
}

struct Converter<'a> {
    files: &'a [File],
    streams: &'a [Stream],
    zone: Option<UtmZone>,
    forgives: bool,
}

impl Conversion for Converter<'_> {
    #[inline]
    fn convert(&self, stream: u32, row: Row) -> Result<Option<(f64, Vec2)>> {
        let scale = &self.streams[stream as usize].scale;
        let point = match (&scale.ground, self.zone) {
            (Ground::Lengths(unit), _) => Some(row.point.map(|length| unit.in_metres(length))),
            (Ground::Image { projection, .. }, _) => projection.to_ground(row.point),
            (Ground::Degrees, Some(zone)) if zone.reaches(row.point) => {
                Some(zone.to_metres(row.point))
            }
            (Ground::Degrees, _) => {
                let cause = format!(
                    "longitude {} and latitude {} are far from the other rows",
                    row.point.x, row.point.y
                );
                return Err(Error::new(cause, "read one place at a time"));
            }
            (Ground::AssumedMetres | Ground::Unknown(_), _) => Some(row.point),
        };
        Ok(point.map(|point| {
            (row.time / scale.ticks_per_second.unwrap_or(1.0) - scale.clock_offset, point)
        }))
    }

    fn same_place(&self, stream: u32) -> f64 {
        match self.streams[stream as usize].scale.ground {
            Ground::Unknown(_) => f64::INFINITY,
            Ground::Degrees => SAME_FIX,
            _ => SAME_PLACE,
        }
    }

    fn blame(&self, stream: u32, line: u32, error: Error) -> Result<()> {
        let file = &self.files[self.streams[stream as usize].file];
        let error = match file.kind {
            _ if self.forgives => return Ok(()),
            Kind::Frame => error.in_file(&self.files[line as usize].path),
            _ if file.has_lines => error.at_line(line.into()),
            _ => error.about(format_args!("row {line}")),
        };
        Err(could_be_skipped(error).in_file(&file.path))
    }
}

fn nothing_left(ledger: &Ledger) -> Error {
    if ledger.rows_read == 0 {
        return Error::new("there are no rows", "give a file with at least one position");
    }
    let cause = format!(
        "of {}, none is left: {}",
        counted(ledger.rows_read, "row"),
        ledger.changes().join("; ")
    );
    Error::new(cause, "check that the tracker gives ids, and check --class, --columns and any rig")
}

fn check_speed(stream: &Stream, tracks: &[Track], notes: &mut Vec<String>) -> Result<()> {
    const ENOUGH_ROWS: usize = 20_000;
    let (scale, [mut steps, mut speeds]) = (&stream.scale, steps_and_speeds(tracks, ENOUGH_ROWS));
    let (Some(_), Some(speed)) = (scale.ticks_per_second, median(&mut speeds)) else {
        return Ok(());
    };
    let likely = if speed > 400.0 { "mm" } else { "cm" };
    let lengths =
        format!("the right unit, perhaps --unit {likely}, or --scale or --rig for pixels");
    let (limit, remedy) = match scale.ground {
        Ground::Unknown(_) | Ground::Degrees => return Ok(()),
        Ground::AssumedMetres => (SUSPECT_SPEED, lengths),
        Ground::Lengths(_) => (IMPOSSIBLE_SPEED, lengths),
        Ground::Image { .. } => {
            (IMPOSSIBLE_SPEED, "the right scale, or the rig's right `unit`".into())
        }
    };
    let whose = stream
        .camera
        .as_deref()
        .map_or(String::new(), |name| format!(" in camera {}", quote(name)));
    if let Some(step) = median(&mut steps).filter(|&step| speed > limit && step < 2e-4) {
        let cause = format!(
            "rows are {step:.1e} s apart{whose}, so the times may be a spreadsheet's day numbers"
        );
        return Err(Error::new(
            cause,
            "format them as dates with seconds, or give the right --time-unit or --fps",
        ));
    }
    if speed > limit {
        let cause = format!("read this way, people move at {speed:.0} m/s (median){whose}");
        return Err(Error::new(
            cause,
            format!("give `flaneur tracks ingest` {remedy}; or the right --fps"),
        ));
    }
    // Where most people stand, only those who walk give pixels away.
    let racing = speeds.iter().filter(|&&speed| speed > IMPOSSIBLE_SPEED).count();
    let is_whole = stream.sample.iter().all(|point| *point == point.round());
    if scale.ground == Ground::AssumedMetres && is_whole && racing > 10.max(speeds.len() / 20) {
        let cause = format!(
            "positions{whose} are whole numbers, and as metres {racing} steps are over {IMPOSSIBLE_SPEED} m/s"
        );
        return Err(Error::new(cause, format!("give `flaneur tracks ingest` {remedy}")));
    }
    if scale.is_rate_usual && speed > BRISK {
        notes.push(format!(
            "people move at {speed:.1} m/s (median), so the rate may be wrong: the benchmark's \
             copy of ETH, for one, runs 1.67 times too fast and needs --fps 15"
        ));
    }
    // In a queue most people stand, but some walk.
    let walking = speeds.iter().filter(|&&own| own > 0.3).count();
    if speed < STANDSTILL && 100 * walking < speeds.len() {
        notes.push(format!(
            "the median speed{whose} is only {speed:.4} m/s; check --time-unit, --fps and --unit"
        ));
    }
    Ok(())
}

fn name_after_file(tracks: &mut [Track], file: &str) {
    let is_alone = tracks.len() == 1;
    for track in tracks {
        track.id =
            Id::parse(&if is_alone { file.to_owned() } else { format!("{file}:{}", track.id) });
    }
}

/// Keeps the names in use, in their order. Without any, rows have no labels.
fn settle_labels(names: Vec<Label>, cameras: &mut [Camera]) -> Vec<Label> {
    let mut tracks: Vec<_> = cameras.iter_mut().flat_map(|camera| &mut camera.tracks).collect();
    if tracks.iter().all(|track| track.labels.iter().all(|&label| label == 0)) {
        tracks.iter_mut().for_each(|track| track.labels = Vec::new());
        return Vec::new();
    }
    let (mut kept, mut places) = (Vec::new(), vec![None; names.len()]);
    for label in tracks.iter_mut().flat_map(|track| &mut track.labels) {
        *label = *places[usize::from(*label)].get_or_insert_with(|| {
            kept.push(names[usize::from(*label)].clone());
            kept.len() as u8 - 1
        });
    }
    kept
}
