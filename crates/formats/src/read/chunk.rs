//! A chunk holds the rows of one block of a table. Each block is parsed independently.

use flaneur_base::{Error, Result, quoted_list};
use flaneur_tracks::{Id, Label, RawRow, Removal, Source};

use super::gathering::{MAX_CAMERAS, Reading, index_or_insert, label_index, too_many_cameras};
use crate::heading::Fields;

/// A note lists no more classes than this.
const MOST_CLASSES: usize = 16;

/// A camera's index in the chunk's list, if the table names cameras.
type CameraIndex = Option<u16>;

#[derive(Debug, Default)]
pub(crate) struct Chunk {
    pub is_simulated: bool,
    rows: Vec<(CameraIndex, Id, RawRow)>,
    skipped: Vec<(Option<(CameraIndex, Id)>, Removal)>,
    cameras: Vec<Id>,
    /// Text ids seen so far, so that each is allocated once.
    names: foldhash::HashMap<String, Id>,
    labels: Vec<Label>,
    findings: Findings,
}

/// What was seen in a table's rows, to be reported once all of them are read.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    classes: Vec<String>,
    first_bad: Option<(u32, Error)>,
}

impl Chunk {
    pub fn push(&mut self, camera: CameraIndex, id: Id, row: RawRow) {
        self.rows.push((camera, id, row));
    }

    pub fn skip(&mut self, track: Option<(CameraIndex, Id)>, reason: Removal) {
        self.skipped.push((track, reason));
    }

    pub fn skip_bad(&mut self, error: Error, line: u32) {
        self.skip(None, Removal::Bad);
        self.findings.first_bad.get_or_insert((line, error));
    }

    /// Reads an id. Equal text ids share one allocation.
    #[inline]
    pub fn id(&mut self, fields: &impl Fields, column: usize) -> Id {
        // While all ids have been numbers, the lookup by text is not needed.
        if self.names.is_empty()
            && let id @ Id::Number(_) = fields.id(column)
        {
            return id;
        }
        let text = fields.text(column);
        match self.names.get(&*text) {
            Some(id) => id.clone(),
            None => self.names.entry(text.into_owned()).or_insert(fields.id(column)).clone(),
        }
    }

    /// The index of a camera in this chunk. The camera is added if it is new.
    pub fn camera(&mut self, name: Id) -> Result<u16> {
        let index = self.cameras.iter().position(|known| *known == name).unwrap_or_else(|| {
            self.cameras.push(name);
            self.cameras.len() - 1
        });
        // A camera beyond the limit is removed again, since reading may go on after the error.
        self.cameras.truncate(MAX_CAMERAS);
        if index < MAX_CAMERAS { Ok(index as u16) } else { Err(too_many_cameras()) }
    }

    pub fn label(&mut self, texts: [&str; 3]) -> Result<u8> {
        label_index(&mut self.labels, texts)
    }

    pub fn see_class(&mut self, name: &str) {
        index_or_insert(&mut self.findings.classes, name, MOST_CLASSES);
    }

    /// Moves the chunk's rows into `reading`, which has its own indices for cameras and for labels
    /// (a row's gait, state and kind). Also passes on the skipped rows, and whether the tracks are
    /// simulated. Adds the chunk's classes and its first bad row to `findings`.
    pub fn hand_to(self, reading: &mut Reading, findings: &mut Findings) -> Result<()> {
        let streams = self.cameras.iter().map(|name| reading.stream(Some(&name.to_string())));
        let mut streams = streams.collect::<Result<Vec<_>>>()?;
        // If the table names no cameras, all rows belong to one stream. A stream is the rows of one
        // camera in one file.
        let has_skipped_track = || self.skipped.iter().any(|(track, _)| track.is_some());
        if streams.is_empty() && (!self.rows.is_empty() || has_skipped_track()) {
            streams.push(reading.stream(None)?);
        }
        let stream_of = |camera: CameraIndex| streams[usize::from(camera.unwrap_or(0))];
        let labels = self
            .labels
            .iter()
            .map(|label| reading.label(label.texts()))
            .collect::<Result<Vec<_>>>()?;
        for (camera, id, row) in self.rows {
            let label = labels.get(usize::from(row.label)).copied().unwrap_or(0);
            reading.push(stream_of(camera), id, RawRow { label, ..row })?;
        }
        for (track, reason) in self.skipped {
            reading.skip(track.map(|(camera, id)| (stream_of(camera), id)), reason);
        }
        if self.is_simulated {
            reading.source = Source::Simulated;
        }
        for class in &self.findings.classes {
            index_or_insert(&mut findings.classes, class, MOST_CLASSES);
        }
        findings.first_bad = findings.first_bad.take().or(self.findings.first_bad);
        Ok(())
    }
}

impl Findings {
    /// Adds the notes about classes and bad rows. Fails if the wanted classes match no row.
    pub fn report(mut self, reading: &mut Reading) -> Result<()> {
        self.classes.sort();
        let (wanted, found) = (&reading.hints.classes, quoted_list(&self.classes));
        let is_wanted = |class: &String| wanted.iter().any(|name| name.eq_ignore_ascii_case(class));
        let keeps_all_classes = wanted.is_empty();
        // Another file may have more classes. This file may also have more, if the list has reached
        // `MOST_CLASSES`.
        let knows_all_classes =
            reading.file_count == 1 && (1..MOST_CLASSES).contains(&self.classes.len());
        if keeps_all_classes && self.classes.len() > 1 {
            reading.note(format!("all of the classes {found} are kept; <<class>> picks some"));
        } else if !keeps_all_classes && knows_all_classes && !self.classes.iter().any(is_wanted) {
            let cause =
                format!("<<class>> leaves nothing: {}", reading.ledger.changes().join("; "));
            return Err(Error::new(cause, format!("the file has the classes {found}")));
        }
        let place = if reading.file().has_lines { "line" } else { "row" };
        if let Some((line, error)) = self.first_bad {
            reading.note(format!("the first bad row is {place} {line}: {}", error.marked_cause()));
        }
        Ok(())
    }
}
