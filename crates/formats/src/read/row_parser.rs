//! Turns the rows of a table into positions, for text, spreadsheets and Parquet alike.

use flaneur_base::{Error, Result, quote};
use flaneur_tracks::{Id, RawRow, Removal, Source};

use super::chunk::Chunk;
use super::column_finder::ColumnFinder;
use super::dialect::Dialect;
use super::gathering::{FileContent, Reading, is_missing_id, suggest_skipping};
use super::position_columns::PositionColumns;
use super::time_columns::TimeColumns;
use super::units::Length;
use crate::heading::{Fields, Headings};
use crate::hints::Hints;
use crate::role::ColumnRole;
use crate::text::Head;

/// Which columns of one table mean what.
pub(crate) struct RowParser<'a> {
    pub headings: Headings,
    hints: &'a Hints,
    dialect: Dialect,
    /// A table of degrees may have no id column. It is then the log of one person.
    id: Option<usize>,
    timing: TimeColumns,
    place: PositionColumns,
    camera: Option<usize>,
    class: Option<usize>,
    /// The columns of the gait, the state and the kind.
    label: [Option<usize>; 3],
    source: Option<usize>,
    /// A column, and the value in it that marks a row as inactive.
    inactive: Option<(usize, f64)>,
}

impl<'a> RowParser<'a> {
    /// Finds the columns. Records the file's format, units, source and notes in `reading`. The
    /// numbers in `local_time_columns` are times without a time zone.
    pub fn new(
        head: &Head,
        dialect: Dialect,
        local_time_columns: &[usize],
        reading: &mut Reading<'a>,
    ) -> Result<Self> {
        let hints = reading.hints;
        let numbered = || Headings::new((1..=head.width()).map(|number| number.to_string()));
        let mut headings =
            dialect.headings.clone().or(head.headings.clone()).unwrap_or_else(numbered);
        let mapped = hints.columns.resolve(&headings)?;
        for column in mapped.iter().filter_map(|&(_, column)| column) {
            headings.set_used(column, true);
        }
        let mut finder = ColumnFinder { headings: &mut headings, head, hints, mapped };
        let is_personal_log = !finder.has(ColumnRole::Id)
            && !finder.has(ColumnRole::X)
            && finder.has(ColumnRole::Longitude);
        let id = if is_personal_log { None } else { Some(finder.required(ColumnRole::Id)?) };
        let mut notes = Vec::new();
        let timing = TimeColumns::find(&mut finder, local_time_columns, &mut notes)?;
        let (place, length) = PositionColumns::find(&mut finder, &dialect)?;
        let (camera, class) =
            (finder.optional(ColumnRole::Camera)?, finder.optional(ColumnRole::Class)?);
        if !hints.classes.is_empty() && class.is_none() {
            // Classes cannot be picked without their column. This call always fails, with the error
            // for a missing column.
            finder.required(ColumnRole::Class)?;
        }
        let gait = finder.optional(ColumnRole::Gait)?.or(class.filter(|_| dialect.class_is_gait));
        let source = finder.optional(ColumnRole::Source)?;
        let is_source_name = |text: &str| {
            [Source::Recorded, Source::Simulated]
                .iter()
                .any(|s| text.eq_ignore_ascii_case(s.name()))
        };
        // A table counts as another program's unless its `source` column says "recorded" or
        // "simulated". In another program's table, `state` and `kind` can mean anything, so they
        // are ignored unless the user maps them.
        let is_from_other_program =
            !source.is_some_and(|column| head.texts(column).all(is_source_name));
        let [state, kind] = [ColumnRole::State, ColumnRole::Kind].map(|role| {
            if is_from_other_program && !finder.is_mapped(role) {
                Ok(None)
            } else {
                finder.optional(role)
            }
        });
        let label = [gait, state?, kind?];
        if is_from_other_program && let Some(column) = source {
            headings.set_used(column, false);
        }
        let inactive = match dialect.inactive {
            Some((name, value)) => headings.optional(&[name])?.map(|column| (column, value)),
            None => None,
        };
        reading.note_all(notes.into_iter().chain(headings.dropped_note()));
        let file = reading.describe(dialect.name, timing.unit(dialect.frames), length);
        if is_personal_log && length == Length::Degrees {
            file.kind = FileContent::Log;
        }
        if dialect.source == Source::Simulated {
            reading.source = Source::Simulated;
        }
        if camera.is_none() {
            // Without a camera column, the file has one stream of rows. It is created now, so that
            // missing units are reported before any row is read.
            reading.stream(None)?;
        }
        Ok(Self {
            headings,
            hints,
            dialect,
            id,
            timing,
            place,
            camera,
            class,
            label,
            source,
            inactive,
        })
    }

    /// Whether a row with one field too few is taken to be a row without an id. This is so if the
    /// dialect says so, or if the id is the last named column.
    pub fn may_lack_id(&self) -> bool {
        self.dialect.may_lack_id || self.id.is_some_and(|id| id + 1 == self.headings.named())
    }

    /// Adds one row to `chunk`. `fields` is an error if the row does not match the columns.
    #[inline]
    pub fn parse(&self, fields: Result<&impl Fields>, line: u32, chunk: &mut Chunk) -> Result<()> {
        match fields.and_then(|fields| self.parse_fields(fields, line, chunk)) {
            Err(error) if self.hints.skips_bad_rows => chunk.skip_bad(error, line),
            outcome => outcome.map_err(suggest_skipping)?,
        }
        Ok(())
    }

    /// Adds one row to `chunk`, or counts it there as left out.
    #[inline]
    fn parse_fields(&self, fields: &impl Fields, line: u32, chunk: &mut Chunk) -> Result<()> {
        let id = self.id.map_or(Id::Number(1), |column| chunk.id(fields, column));
        if is_missing_id(&id) {
            chunk.skip(None, Removal::NoId);
            return Ok(());
        }
        // The formats that bring their own headings all have whole numbers as ids.
        let needs_number_id = self.dialect.headings.is_some();
        if needs_number_id && id.as_number().is_none() {
            let cause =
                format!("the id is {}, and {} has whole numbers", id.quoted(), self.dialect.name);
            return Err(Error::new(cause, "correct the row, or name the columns with <<columns>>"));
        }
        let camera = self.camera.map(|column| match chunk.id(fields, column) {
            Id::Name(name) if name.is_empty() => Err(Error::new(
                format!("{} is empty", quote(self.headings.text(column))),
                "name the camera",
            )),
            name => chunk.camera(name),
        });
        let camera = camera.transpose()?;
        if let Some(reason) = self.reason_to_skip(fields, chunk)? {
            chunk.skip(Some((camera, id)), reason);
            return Ok(());
        }
        let (time, point) = (self.timing.read(fields)?, self.place.read(fields)?);
        let Some(point) = point else {
            chunk.skip(Some((camera, id)), Removal::NoPosition);
            return Ok(());
        };
        let label = match self.label {
            [None, None, None] => 0,
            columns => {
                let [gait, state, kind] = columns
                    .map(|column| column.map(|column| fields.text(column)).unwrap_or_default());
                let gait =
                    if self.dialect.class_is_gait { gait.to_lowercase().into() } else { gait };
                chunk.label([&gait, &state, &kind])?
            }
        };
        if !chunk.is_simulated
            && let Some(column) = self.source
        {
            chunk.is_simulated = fields.text(column).eq_ignore_ascii_case(Source::Simulated.name());
        }
        chunk.push(camera, id, RawRow { time, point, label, line });
        Ok(())
    }

    /// Why a row is left out, if it is: it is inactive, of an unwanted class, or its position is
    /// withheld. This also records the row's class in `chunk`.
    #[inline]
    fn reason_to_skip(&self, fields: &impl Fields, chunk: &mut Chunk) -> Result<Option<Removal>> {
        if let Some((column, value)) = self.inactive
            && fields.number(column)? == value
        {
            return Ok(Some(Removal::Inactive));
        }
        if let Some(class) = self.class.map(|column| fields.text(column)) {
            chunk.see_class(&class);
            let wanted = &self.hints.classes;
            if !wanted.is_empty() && !wanted.iter().any(|name| name.eq_ignore_ascii_case(&class)) {
                return Ok(Some(Removal::OtherClass));
            }
        }
        let is_withheld = self
            .dialect
            .withheld
            .is_some_and(|mark| fields.text(self.place.first_column()) == mark);
        Ok(is_withheld.then_some(Removal::NoPosition))
    }
}
