//! Gathers the rows of all files, whatever their format.

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, Vec2};
use flaneur_tracks::{
    Addition, Id, Label, Ledger, MAX_LABELS, RawRow, Removal, Source, TracksBuilder,
};
use foldhash::HashMap;

use super::units::{Length, Time, UnitConversion};
use crate::hints::Hints;

pub(crate) const MAX_CAMERAS: usize = 256;
/// This many positions are enough to tell roughly where one camera's tracks lie.
const SAMPLED_POSITIONS: usize = 255;

/// The state of one call of `read_tracks`. Each format's reader adds its rows to it.
pub(crate) struct Reading<'a> {
    pub hints: &'a Hints,
    pub source: Source,
    pub ledger: Ledger,
    pub builder: TracksBuilder,
    pub files: Vec<InputFile>,
    pub streams: Vec<CameraStream>,
    /// A label is a row's gait, state and kind. The first is empty, for rows without a label.
    pub labels: Vec<Label>,
    pub notes: Vec<Note>,
    pub file_count: usize,
    /// The index of each stream, by file and camera. Files that each hold one frame share their
    /// streams.
    stream_of: HashMap<(Option<usize>, Option<String>), u32>,
}

/// A note for the user. Several files may give the same one.
pub(crate) struct Note {
    pub text: String,
    pub first_file: Option<usize>,
    pub file_count: usize,
}

/// One file or table that is being read.
pub(crate) struct InputFile {
    pub path: PathBuf,
    /// The name of its camera, unless its rows name cameras.
    pub name: String,
    pub format: &'static str,
    pub kind: FileContent,
    /// Whether messages refer to a row by its line of text. Otherwise they use its row number.
    pub has_lines: bool,
    units: (Time, Length),
}

/// What one file holds, which decides how it is combined with other files.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum FileContent {
    /// One camera's view of a crowd, or several views if the rows name cameras.
    Camera,
    /// The log of one person, which is not merged with any other file.
    Log,
    /// One frame of a recording. The same id means the same person in all files of the recording.
    Frame,
}

/// The rows of one camera in one file. Ids are unique within a stream.
pub(crate) struct CameraStream {
    pub file: usize,
    /// The camera's name, if the file gives one.
    pub camera: Option<String>,
    pub scale: UnitConversion,
    /// The first few positions, in the file's units.
    pub sample: Vec<Vec2>,
}

impl<'a> Reading<'a> {
    pub fn new(hints: &'a Hints, file_count: usize, notes: Vec<String>) -> Self {
        Self {
            hints,
            source: Source::Recorded,
            ledger: Ledger::default(),
            builder: TracksBuilder::default(),
            files: Vec::new(),
            streams: Vec::new(),
            labels: vec![Label::default()],
            notes: notes
                .into_iter()
                .map(|text| Note { text, first_file: None, file_count: 1 })
                .collect(),
            file_count,
            stream_of: HashMap::default(),
        }
    }

    pub fn start_file(&mut self, path: &Path, name: String) {
        let units = (Time::Seconds, Length::Unstated);
        self.files.push(InputFile {
            path: path.to_owned(),
            name,
            format: "",
            kind: FileContent::Camera,
            has_lines: true,
            units,
        });
    }

    /// Records the format and the units of the current file. A reader calls it before its first row.
    pub fn describe(&mut self, format: &'static str, time: Time, length: Length) -> &mut InputFile {
        let file = self.file();
        (file.format, file.units) = (format, (time, length));
        file
    }

    /// The file that is being read.
    pub fn file(&mut self) -> &mut InputFile {
        let last = self.files.len() - 1;
        &mut self.files[last]
    }

    /// Adds a note about the current file. The same text from another file only raises its count.
    pub fn note(&mut self, text: impl Into<String>) {
        let text: String = text.into();
        // This is the index of the current file, or `None` before the first one.
        let file = self.files.len().checked_sub(1);
        match self.notes.iter_mut().find(|note| note.text == text) {
            Some(note) if note.first_file != file => note.file_count += 1,
            Some(_) => {}
            None => self.notes.push(Note { text, first_file: file, file_count: 1 }),
        }
    }

    pub fn note_all(&mut self, notes: impl IntoIterator<Item = impl Into<String>>) {
        notes.into_iter().for_each(|note| self.note(note));
    }

    /// The index of a camera's stream in the current file. If there is no such stream yet, this
    /// adds it, along with notes about its units. Fails if the units cannot be determined.
    pub fn stream(&mut self, camera: Option<&str>) -> Result<u32> {
        let file_index = self.files.len() - 1;
        let file = &self.files[file_index];
        // Files that are single frames share their streams, so their key has no file.
        let file_key = (file.kind != FileContent::Frame).then_some(file_index);
        let key = (file_key, camera.map(str::to_owned));
        if let Some(&stream) = self.stream_of.get(&key) {
            return Ok(stream);
        }
        let name = camera.unwrap_or(&file.name);
        // If the rig has one camera, and the only file names no camera, the two belong together.
        // The file's name does not matter then.
        let rig_camera = self.hints.rig.as_ref().and_then(|rig| match &rig.cameras[..] {
            [only] if camera.is_none() && self.file_count == 1 => Some(only),
            _ => rig.camera(name),
        });
        let mut notes = Vec::new();
        let scale = UnitConversion::find(file.units, self.hints, (name, rig_camera), &mut notes)
            .map_err(|e| e.about(format_args!("read as {}", file.format)))?;
        self.note_all(notes);
        self.streams.push(CameraStream {
            file: file_index,
            camera: camera.map(str::to_owned),
            scale,
            sample: Vec::new(),
        });
        let stream = self.streams.len() as u32 - 1;
        self.stream_of.insert(key, stream);
        Ok(stream)
    }

    pub fn label(&mut self, texts: [&str; 3]) -> Result<u8> {
        label_index(&mut self.labels, texts)
    }

    /// Adds a row of the file. A row without an id is counted and left out.
    #[inline(always)]
    pub fn push(&mut self, stream: u32, id: Id, row: RawRow) -> Result<()> {
        if is_missing_id(&id) {
            self.skip(None, Removal::NoId);
            return Ok(());
        }
        self.ledger.rows_read += 1;
        let sample = &mut self.streams[stream as usize].sample;
        if sample.len() < SAMPLED_POSITIONS {
            sample.push(row.point);
        }
        self.builder.push(stream, id, row)
    }

    /// Adds a row that the file does not hold but implies, such as one on a spline.
    pub fn add(&mut self, stream: u32, id: Id, row: RawRow, reason: Addition) -> Result<()> {
        self.ledger.add(reason, 1);
        self.builder.push(stream, id, row)
    }

    /// Counts a row that is left out. `track` is the stream and id that it belongs to, if known.
    pub fn skip(&mut self, track: Option<(u32, Id)>, reason: Removal) {
        self.ledger.rows_read += 1;
        self.ledger.remove(reason, 1);
        if let Some((stream, id)) = track {
            self.builder.mention(stream, id);
        }
    }

    /// Passes a row's error on, or counts the row as bad if the user chose to skip such rows.
    pub fn skip_or_fail(&mut self, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(_) if self.hints.skips_bad_rows => self.skip(None, Removal::Bad),
            outcome => outcome.map_err(suggest_skipping)?,
        }
        Ok(())
    }
}

pub(crate) fn suggest_skipping(error: Error) -> Error {
    error.or_else("give <<skip_bad_rows>>")
}

/// Whether an id is one of the values that trackers and data frames write for "none".
pub(crate) fn is_missing_id(id: &Id) -> bool {
    match id {
        Id::Number(number) => *number == -1,
        Id::Name(name) => matches!(
            &**name,
            "" | "NaN" | "nan" | "None" | "null" | "NULL" | "NA" | "<NA>" | "#N/A"
        ),
    }
}

/// The index of a name. A new name is added, unless there are `most` names already.
pub(crate) fn index_or_insert(names: &mut Vec<String>, name: &str, most: usize) -> Option<usize> {
    if let Some(index) = names.iter().position(|known| known == name) {
        return Some(index);
    }
    if names.len() >= most {
        return None;
    }
    names.push(name.to_owned());
    Some(names.len() - 1)
}

/// The index of the label with these texts. A new label is added.
pub(crate) fn label_index(labels: &mut Vec<Label>, texts: [&str; 3]) -> Result<u8> {
    if let Some(index) = labels.iter().position(|known| known.texts() == texts) {
        return Ok(index as u8);
    } else if labels.len() > MAX_LABELS {
        let remedy = "a gait is a way of moving, such as walk or run; <<columns gait=,state=,kind=>> \
                      ignores the columns";
        let cause = format!("there are more than {MAX_LABELS} different gaits, states and kinds");
        return Err(Error::new(cause, remedy));
    }
    let [gait, state, kind] = texts.map(String::from);
    labels.push(Label { gait, state, kind });
    Ok(labels.len() as u8 - 1)
}

pub(crate) fn too_many_cameras() -> Error {
    let remedy = "merge one site at a time; <<columns camera=>> ignores the column";
    Error::new(format!("there are more than {MAX_CAMERAS} cameras"), remedy)
}
