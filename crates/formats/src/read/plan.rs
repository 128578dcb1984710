//! Which columns of a table mean what, for text, spreadsheets and Parquet alike.

use flaneur_base::{Error, Result, quote};
use flaneur_tracks::{Id, Removal, Row, Source};

use super::chunk::Chunk;
use super::dialect::Dialect;
use super::place::Place;
use super::reading::{Kind, Reading, could_be_skipped, is_nobody};
use super::timing::Timing;
use super::units::Length;
use crate::Hints;
use crate::heading::{Fields, Headings};
use crate::role::Role;
use crate::text::Head;

/// Hands out columns by role: those that the user mapped, or else by name.
pub(super) struct Finder<'a> {
    pub headings: &'a mut Headings,
    pub head: &'a Head,
    pub hints: &'a Hints,
    mapped: Vec<(Role, Option<usize>)>,
}

impl Finder<'_> {
    pub fn has(&self, role: Role) -> bool {
        let mapped = self.mapped.iter().find(|(own, _)| *own == role);
        mapped.map_or_else(|| self.headings.offers(role.names()), |(_, column)| column.is_some())
    }

    pub fn is_mapped(&self, role: Role) -> bool {
        self.hints.columns.has(role)
    }

    pub fn optional(&mut self, role: Role) -> Result<Option<usize>> {
        match self.mapped.iter().find(|(own, _)| *own == role) {
            Some(&(_, column)) => Ok(column),
            None => self.headings.optional(role.names()),
        }
    }

    pub fn required(&mut self, role: Role) -> Result<usize> {
        self.optional(role)?.ok_or_else(|| {
            let name = role.name();
            let or_frames =
                if role == Role::Time { ", or --columns frame=NAME with --fps" } else { "" };
            self.headings
                .missing(name, format!("say which it is with --columns {name}=NAME{or_frames}"))
        })
    }
}

pub(super) struct Plan<'a> {
    pub headings: Headings,
    hints: &'a Hints,
    dialect: Dialect,
    /// A table of degrees without ids is one person's log.
    id: Option<usize>,
    timing: Timing,
    place: Place,
    camera: Option<usize>,
    class: Option<usize>,
    /// Of the gait, the state and the kind.
    label: [Option<usize>; 3],
    source: Option<usize>,
    inactive: Option<(usize, f64)>,
}

impl<'a> Plan<'a> {
    /// `local` are the columns whose numbers are times without a zone.
    pub fn new(
        head: &Head,
        dialect: Dialect,
        local: &[usize],
        reading: &mut Reading<'a>,
    ) -> Result<Self> {
        let hints = reading.hints;
        let numbered = || Headings::new((1..=head.width()).map(|number| number.to_string()));
        let mut headings =
            dialect.headings.clone().or(head.headings.clone()).unwrap_or_else(numbered);
        let mapped = hints.columns.resolve(&headings)?;
        mapped.iter().filter_map(|pair| pair.1).for_each(|column| headings.set_used(column, true));
        let mut finder = Finder { headings: &mut headings, head, hints, mapped };
        let is_log = !finder.has(Role::Id) && !finder.has(Role::X) && finder.has(Role::Longitude);
        let id = if is_log { None } else { Some(finder.required(Role::Id)?) };
        let mut notes = Vec::new();
        let timing = Timing::find(&mut finder, local, &mut notes)?;
        let (place, length) = Place::find(&mut finder, &dialect)?;
        let (camera, class) = (finder.optional(Role::Camera)?, finder.optional(Role::Class)?);
        if !hints.classes.is_empty() && class.is_none() {
            finder.required(Role::Class)?;
        }
        let gait = finder.optional(Role::Gait)?.or(class.filter(|_| dialect.class_is_gait));
        let source = finder.optional(Role::Source)?;
        let is_ours = |text: &str| {
            [Source::Recorded, Source::Simulated]
                .iter()
                .any(|s| text.eq_ignore_ascii_case(s.name()))
        };
        // In other programs' tables, these two names mean all sorts of things.
        let is_foreign = !source.is_some_and(|column| head.texts(column).all(is_ours));
        let [state, kind] =
            [Role::State, Role::Kind].map(|role| match is_foreign && !finder.is_mapped(role) {
                true => Ok(None),
                false => finder.optional(role),
            });
        let label = [gait, state?, kind?];
        if let Some(column) = source.filter(|_| is_foreign) {
            headings.set_used(column, false);
        }
        let inactive = match dialect.inactive {
            Some((name, value)) => headings.optional(&[name])?.map(|column| (column, value)),
            None => None,
        };
        reading.note_all(notes.into_iter().chain(headings.dropped_note()));
        let file = reading.describe(dialect.name, timing.unit(dialect.frames), length);
        if is_log && length == Length::Degrees {
            file.kind = Kind::Log;
        }
        if dialect.source == Source::Simulated {
            reading.source = Source::Simulated;
        }
        if camera.is_none() {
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

    /// Whether a row that is one field short can only have lost its id.
    pub fn may_lack_id(&self) -> bool {
        self.dialect.may_lack_id || self.id.is_some_and(|id| id + 1 == self.headings.named())
    }

    /// `fields` is an error if the row as a whole is unsound.
    #[inline]
    pub fn parse(&self, fields: Result<&impl Fields>, line: u32, chunk: &mut Chunk) -> Result<()> {
        match fields.and_then(|fields| self.parse_sound(fields, line, chunk)) {
            Err(error) if self.hints.skips_bad_rows => chunk.skip_bad(error, line),
            outcome => outcome.map_err(could_be_skipped)?,
        }
        Ok(())
    }

    #[inline]
    fn parse_sound(&self, fields: &impl Fields, line: u32, chunk: &mut Chunk) -> Result<()> {
        let id = self.id.map_or(Id::Number(1), |column| chunk.id(fields, column));
        if is_nobody(&id) {
            chunk.skip(None, Removal::NoId);
            return Ok(());
        }
        if self.dialect.headings.is_some() && id.as_number().is_none() {
            let cause =
                format!("the id is {}, and {} has whole numbers", id.quoted(), self.dialect.name);
            return Err(Error::new(cause, "correct the row, or name the columns with --columns"));
        }
        let camera = self.camera.map(|column| match chunk.id(fields, column) {
            Id::Name(name) if name.is_empty() => Err(Error::new(
                format!("{} is empty", quote(self.headings.text(column))),
                "name the camera",
            )),
            name => chunk.camera(name),
        });
        let camera = camera.transpose()?;
        if let Some(why) = self.reason_to_skip(fields, chunk)? {
            chunk.skip(Some((camera, id)), why);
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
                let [gait, state, kind] =
                    columns.map(|own| own.map(|own| fields.text(own)).unwrap_or_default());
                let gait =
                    if self.dialect.class_is_gait { gait.to_lowercase().into() } else { gait };
                chunk.label([&gait, &state, &kind])?
            }
        };
        if let Some(column) = self.source.filter(|_| !chunk.is_simulated) {
            chunk.is_simulated = fields.text(column).eq_ignore_ascii_case(Source::Simulated.name());
        }
        chunk.push(camera, id, Row { time, point, label, line });
        Ok(())
    }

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
        let is_withheld = |mark| fields.text(self.place.first_column()) == mark;
        Ok(self.dialect.withheld.filter(|&mark| is_withheld(mark)).map(|_| Removal::NoPosition))
    }
}
