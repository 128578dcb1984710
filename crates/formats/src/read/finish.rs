//! Turns what was gathered into a recording, and refuses one whose units cannot be right.

use std::collections::BTreeMap;

use flaneur_base::{Error, Result, Vec2, counted, median, quote};
use flaneur_geometry::UtmZone;
use flaneur_tracks::{Camera, Conversion, Id, Label, Ledger, RawRow, Recording, SAME_PLACE, Track};

use super::gathering::{
    CameraStream, FileContent, InputFile, MAX_CAMERAS, Note, Reading, suggest_skipping,
    too_many_cameras,
};
use super::speed::check_speed;
use super::units::GroundMapping;

/// Two GPS rows with the same id and time count as one position if they are within this many
/// metres. A phone's position can change that much while its timestamp shows the same second.
const SAME_PLACE_BY_GPS: f64 = 50.0;

/// Tracks, and what the user should know about how they were read.
#[derive(Debug)]
pub struct Loaded {
    pub recording: Recording,
    pub format: String,
    pub ledger: Ledger,
    /// Whether there was a camera column, or a file for each camera.
    pub has_cameras: bool,
    /// The zone that positions were projected to, if they were degrees.
    pub zone: Option<UtmZone>,
    /// The units of the tracks. They are `s` and `m`, unless `Hints::is_lenient` allowed unknown
    /// units.
    pub time_unit: &'static str,
    pub length_unit: &'static str,
    pub notes: Vec<String>,
}

impl Reading<'_> {
    /// Converts all rows to metres and seconds, checks the speeds, and groups the tracks by camera.
    pub fn finish(mut self) -> Result<Loaded> {
        let zone = self.adapt_to_positions()?;
        let conversion = Converter {
            files: &self.files,
            streams: &self.streams,
            zone,
            skips_bad_rows: self.hints.skips_bad_rows,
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
            let lacks_frame_rate = stream.scale.ticks_per_second.is_none();
            if lacks_frame_rate {
                time_unit = "frames";
            }
            if let GroundMapping::Unknown(unit) = stream.scale.ground {
                length_unit = unit;
            }
            match check_speed(stream, &tracks, &mut notes) {
                Err(error) if self.hints.is_lenient => {
                    length_unit = "units";
                    notes.push(format!("{}; {}", error.marked_cause(), error.marked_remedy()));
                }
                outcome => outcome.map_err(|e| e.in_file(&file.path))?,
            }
            if file.kind == FileContent::Log && self.file_count > 1 {
                name_after_file(&mut tracks, &file.name);
            }
            // A camera is named by its rows, or else by its file. Files that hold one person's log
            // or one frame all get the empty camera name.
            let file_name = (file.kind == FileContent::Camera).then_some(&file.name);
            let camera_name = stream.camera.as_ref().or(file_name).cloned().unwrap_or_default();
            cameras.entry(camera_name).or_default().extend(tracks);
        }
        if cameras.len() > MAX_CAMERAS {
            return Err(too_many_cameras());
        }
        let rig_names = self
            .hints
            .rig
            .iter()
            .flat_map(|rig| &rig.cameras)
            .filter_map(|camera| camera.name.as_ref());
        let has_cameras =
            cameras.len() > 1 || self.streams.iter().any(|stream| stream.camera.is_some());
        for name in rig_names.filter(|name| has_cameras && !cameras.contains_key(*name)) {
            notes.push(format!("the rig's camera {} has no rows", quote(name)));
        }
        if let Some(zone) = zone {
            notes.push(format!(
                "degrees were projected to UTM (EPSG:{}); give any floor in the same system",
                zone.epsg()
            ));
        }
        let mut cameras: Vec<_> =
            cameras.into_iter().map(|(name, tracks)| Camera { name, tracks }).collect();
        let labels = keep_used_labels(self.labels, &mut cameras);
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

    /// Decides two things that depend on the positions. It returns the UTM zone, if positions are
    /// degrees. It also updates each homography that does not yet know which side of the camera's
    /// horizon is the ground.
    fn adapt_to_positions(&mut self) -> Result<Option<UtmZone>> {
        let mut zone = None;
        for stream in &mut self.streams {
            let median_on = |axis: usize| {
                median(&mut stream.sample.iter().map(|point| point[axis]).collect::<Vec<_>>())
            };
            let Some(middle) = median_on(0).zip(median_on(1)).map(Vec2::from) else { continue };
            match &mut stream.scale.ground {
                GroundMapping::Degrees if zone.is_none() => zone = Some(UtmZone::around(middle)?),
                GroundMapping::Image { projection, needs_facing: true } => {
                    projection.homography = projection.homography.facing(middle);
                }
                _ => {}
            }
        }
        Ok(zone)
    }

    /// The notes as text. Each names its file, or the number of files that gave it.
    fn worded_notes(&self) -> Vec<String> {
        let word = |Note { text, first_file, file_count }: &Note| match (first_file, file_count) {
            (Some(file), 1)
                if self.file_count > 1 && self.files[*file].kind != FileContent::Frame =>
            {
                format!("{}: {text}", quote(&self.files[*file].name))
            }
            (Some(_), 2..) => format!("{}: {text}", counted(*file_count, "file")),
            _ => text.clone(),
        };
        self.notes.iter().map(word).collect()
    }
}

/// Converts rows to metres and seconds. Each stream (one camera in one file) has its own units.
struct Converter<'a> {
    files: &'a [InputFile],
    streams: &'a [CameraStream],
    zone: Option<UtmZone>,
    skips_bad_rows: bool,
}

impl Conversion for Converter<'_> {
    #[inline]
    fn convert(&self, stream: u32, row: RawRow) -> Result<Option<(f64, Vec2)>> {
        let scale = &self.streams[stream as usize].scale;
        let point = match (&scale.ground, self.zone) {
            (GroundMapping::Lengths(unit), _) => {
                Some(row.point.map(|length| unit.in_metres(length)))
            }
            (GroundMapping::Image { projection, .. }, _) => projection.to_ground(row.point),
            (GroundMapping::Degrees, Some(zone)) if zone.reaches(row.point) => {
                Some(zone.to_metres(row.point))
            }
            (GroundMapping::Degrees, _) => {
                let cause = format!(
                    "longitude {} and latitude {} are far from the other rows",
                    row.point.x, row.point.y
                );
                return Err(Error::new(cause, "read one place at a time"));
            }
            (GroundMapping::AssumedMetres | GroundMapping::Unknown(_), _) => Some(row.point),
        };
        let Some(point) = point else { return Ok(None) };
        let camera_time = row.time / scale.ticks_per_second.unwrap_or(1.0);
        Ok(Some((camera_time - scale.clock_offset, point)))
    }

    fn same_place(&self, stream: u32) -> f64 {
        match self.streams[stream as usize].scale.ground {
            GroundMapping::Unknown(_) => f64::INFINITY,
            GroundMapping::Degrees => SAME_PLACE_BY_GPS,
            _ => SAME_PLACE,
        }
    }

    fn reject_row(&self, stream: u32, line: u32, error: Error) -> Result<()> {
        let file = &self.files[self.streams[stream as usize].file];
        let error = match file.kind {
            _ if self.skips_bad_rows => return Ok(()),
            // In a file that is one frame, `line` is the index of that file.
            FileContent::Frame => error.in_file(&self.files[line as usize].path),
            _ if file.has_lines => error.at_line(line.into()),
            _ => error.about(format_args!("row {line}")),
        };
        Err(suggest_skipping(error).in_file(&file.path))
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
    Error::new(
        cause,
        "check that the tracker gives ids, and check <<class>>, <<columns>> and any rig",
    )
}

/// Names the tracks of a personal log after its file, so that ids differ between files.
fn name_after_file(tracks: &mut [Track], file: &str) {
    let is_alone = tracks.len() == 1;
    for track in tracks {
        let name = if is_alone { file.to_owned() } else { format!("{file}:{}", track.id) };
        track.id = Id::parse(&name);
    }
}

/// Drops the labels that no row uses, and renumbers the rest in order of first use. A label is a
/// row's gait, state and kind. This rewrites the label indices in the tracks, and returns the kept
/// labels. If no row has a label, it empties each track's list of indices.
fn keep_used_labels(all_labels: Vec<Label>, cameras: &mut [Camera]) -> Vec<Label> {
    let mut tracks: Vec<_> = cameras.iter_mut().flat_map(|camera| &mut camera.tracks).collect();
    // Label 0 is the empty label, which rows without one refer to.
    if tracks.iter().all(|track| track.labels.iter().all(|&label| label == 0)) {
        tracks.iter_mut().for_each(|track| track.labels = Vec::new());
        return Vec::new();
    }
    let (mut kept, mut new_indices) = (Vec::new(), vec![None; all_labels.len()]);
    for label in tracks.iter_mut().flat_map(|track| &mut track.labels) {
        let old_index = usize::from(*label);
        *label = *new_indices[old_index].get_or_insert_with(|| {
            kept.push(all_labels[old_index].clone());
            kept.len() as u8 - 1
        });
    }
    kept
}
