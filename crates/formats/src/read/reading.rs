//! Gathers the rows of all files, whatever their format.

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, Vec2};
use flaneur_tracks::{
    Addition, Id, Label, Ledger, MAX_LABELS, Removal, Row, Source, TracksBuilder,
};
use foldhash::HashMap;

use super::units::{Length, Scale, Time};
use crate::Hints;

pub(super) const MAX_CAMERAS: usize = 256;
/// Enough of a stream's positions to tell where they are.
const SAMPLED: usize = 255;

pub(super) struct Reading<'a> {
    pub hints: &'a Hints,
    pub source: Source,
    pub ledger: Ledger,
    pub builder: TracksBuilder,
    pub files: Vec<File>,
    pub streams: Vec<Stream>,
    /// The first is empty, and stands for rows without one.
    pub labels: Vec<Label>,
    /// Each note with the first file that gave it, and how many did.
    pub notes: Vec<(String, Option<usize>, usize)>,
    pub file_count: usize,
    /// By camera, and by file unless its ids go on from the file before.
    stream_of: HashMap<(Option<usize>, Option<String>), u32>,
}

pub(super) struct File {
    pub path: PathBuf,
    pub name: String,
    pub format: &'static str,
    pub kind: Kind,
    /// Whether a row's place is a line of text, and not its number.
    pub has_lines: bool,
    units: (Time, Length),
}

/// What a file is to the others.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// One view of a crowd, or several if it names cameras.
    Camera,
    /// One person's own log, which is not merged with anyone's.
    Log,
    /// One moment of a recording whose ids hold across files.
    Frame,
}

pub(super) struct Stream {
    pub file: usize,
    /// As the file names it.
    pub camera: Option<String>,
    pub scale: Scale,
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
            notes: notes.into_iter().map(|note| (note, None, 1)).collect(),
            file_count,
            stream_of: HashMap::default(),
        }
    }

    pub fn open(&mut self, path: &Path, name: String) {
        let units = (Time::Seconds, Length::Unstated);
        self.files.push(File {
            path: path.to_owned(),
            name,
            format: "",
            kind: Kind::Camera,
            has_lines: true,
            units,
        });
    }

    /// A reader says this before its first row.
    pub fn describe(&mut self, format: &'static str, time: Time, length: Length) -> &mut File {
        let file = self.file();
        (file.format, file.units) = (format, (time, length));
        file
    }

    pub fn file(&mut self) -> &mut File {
        let last = self.files.len() - 1;
        &mut self.files[last]
    }

    pub fn note(&mut self, text: impl Into<String>) {
        let (text, file) = (text.into(), self.files.len().checked_sub(1));
        match self.notes.iter_mut().find(|(known, ..)| *known == text) {
            Some((_, first, count)) => *count += usize::from(*first != file),
            None => self.notes.push((text, file, 1)),
        }
    }

    pub fn note_all(&mut self, notes: impl IntoIterator<Item = impl Into<String>>) {
        notes.into_iter().for_each(|note| self.note(note));
    }

    /// Fails at once if the camera's units cannot be settled.
    pub fn stream(&mut self, camera: Option<&str>) -> Result<u32> {
        let index = self.files.len() - 1;
        let file = &self.files[index];
        let key = ((file.kind != Kind::Frame).then_some(index), camera.map(str::to_owned));
        if let Some(&stream) = self.stream_of.get(&key) {
            return Ok(stream);
        }
        let name = camera.unwrap_or(&file.name);
        let own = self.hints.rig.as_ref().and_then(|rig| match &rig.cameras[..] {
            [only] if camera.is_none() && self.file_count == 1 => Some(only),
            _ => rig.camera(name),
        });
        let mut notes = Vec::new();
        let scale = Scale::find(file.units, self.hints, (name, own), &mut notes)
            .map_err(|e| e.about(format_args!("read as {}", file.format)))?;
        self.note_all(notes);
        self.streams.push(Stream { file: index, camera: key.1.clone(), scale, sample: Vec::new() });
        Ok(*self.stream_of.entry(key).or_insert(self.streams.len() as u32 - 1))
    }

    pub fn label(&mut self, texts: [&str; 3]) -> Result<u8> {
        label_among(&mut self.labels, texts)
    }

    /// A row of the file. One that the tracker gave to nobody is counted and left out.
    #[inline(always)]
    pub fn push(&mut self, stream: u32, id: Id, row: Row) -> Result<()> {
        if is_nobody(&id) {
            self.skip(None, Removal::NoId);
            return Ok(());
        }
        self.ledger.rows_read += 1;
        let sample = &mut self.streams[stream as usize].sample;
        if sample.len() < SAMPLED {
            sample.push(row.point);
        }
        self.builder.push(stream, id, row)
    }

    /// A row that the file implies.
    pub fn add(&mut self, stream: u32, id: Id, row: Row, why: Addition) -> Result<()> {
        self.ledger.add(why, 1);
        self.builder.push(stream, id, row)
    }

    /// A row of the file that is left out, with the track that it belongs to.
    pub fn skip(&mut self, track: Option<(u32, Id)>, why: Removal) {
        self.ledger.rows_read += 1;
        self.ledger.remove(why, 1);
        if let Some((stream, id)) = track {
            self.builder.mention(stream, id);
        }
    }

    /// Counts a row that cannot be read, if the user allows that.
    pub fn forgive(&mut self, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(_) if self.hints.skips_bad_rows => self.skip(None, Removal::Bad),
            outcome => outcome.map_err(could_be_skipped)?,
        }
        Ok(())
    }
}

pub(super) fn could_be_skipped(error: Error) -> Error {
    error.or_else("give --skip-bad-rows")
}

pub(super) fn is_nobody(id: &Id) -> bool {
    match id {
        Id::Number(number) => *number == -1,
        Id::Name(name) => matches!(
            &**name,
            "" | "NaN" | "nan" | "None" | "null" | "NULL" | "NA" | "<NA>" | "#N/A"
        ),
    }
}

/// The index of a name, which is added if it is new and there is room.
pub(super) fn place_among(names: &mut Vec<String>, name: &str, most: usize) -> Option<usize> {
    names.iter().position(|known| known == name).or_else(|| {
        (names.len() < most).then(|| {
            names.push(name.to_owned());
            names.len() - 1
        })
    })
}

/// The same for a label, by its texts.
pub(super) fn label_among(labels: &mut Vec<Label>, texts: [&str; 3]) -> Result<u8> {
    if let Some(index) = labels.iter().position(|known| known.texts() == texts) {
        return Ok(index as u8);
    } else if labels.len() > MAX_LABELS {
        let remedy = "a gait is a way of moving, such as walk or run; --columns gait=,state=,kind= \
                      ignores the columns";
        let cause = format!("there are more than {MAX_LABELS} different gaits, states and kinds");
        return Err(Error::new(cause, remedy));
    }
    let [gait, state, kind] = texts.map(String::from);
    labels.push(Label { gait, state, kind });
    Ok(labels.len() as u8 - 1)
}

pub(super) fn too_many_cameras() -> Error {
    let remedy = "merge one site at a time; --columns camera= ignores the column";
    Error::new(format!("there are more than {MAX_CAMERAS} cameras"), remedy)
}
