//! Vadere's `.traj`: one row for each footstep, with its start and its end.

use flaneur_base::{Error, Result, Vec2};
use flaneur_tracks::{Addition, Id, RawRow, Source};

use crate::format::{Format, Reader};
use crate::heading::{Fields, Headings};
use crate::read::gathering::Reading;
use crate::read::units::{Length, Time};
use crate::text::{Head, TextRow, TextTable};
use crate::unit::Unit;

pub(super) const FORMAT: Format = Format::read_only(Reader::Rows { fits, read });

const COLUMNS: [&str; 7] =
    ["pedestrianid", "simtime", "startx", "starty", "endtime", "endx", "endy"];

struct Footstep {
    id: Id,
    start: RawRow,
    end: RawRow,
}

fn fits(head: &Head) -> bool {
    headings(head).has(&["startx"]) && head.has(&COLUMNS[..2])
}

/// Reads the start of each footstep as a row. Its end becomes a row too, unless the next footstep
/// of that person has started by then.
fn read(table: TextTable, reading: &mut Reading) -> Result<()> {
    let mut headings = headings(&table.head);
    let line = table.head.line.into();
    let mut columns = [0; COLUMNS.len()];
    for (column, name) in columns.iter_mut().zip(COLUMNS) {
        let found = headings.optional(&[name])?;
        *column = found.ok_or_else(|| {
            headings.missing(name, "use Vadere's FootStepProcessor").at_line(line)
        })?;
    }
    reading.describe("Vadere", Time::Seconds, Length::Stated(Unit::Metres));
    reading.source = Source::Simulated;
    let stream = reading.stream(None)?;
    let mut footsteps = Vec::new();
    let notes = table.read(
        &headings,
        |record, chunk: &mut Vec<_>| {
            chunk.push(footstep(record, columns).map_err(|e| e.at_line(record.line.into())));
            Ok(())
        },
        |chunk| {
            chunk
                .into_iter()
                .try_for_each(|step| reading.skip_or_fail(step.map(|step| footsteps.push(step))))
        },
    )?;
    reading.note_all(notes.into_iter().chain(headings.dropped_note()));
    footsteps.sort_by(|a, b| a.id.cmp(&b.id).then(a.start.time.total_cmp(&b.start.time)));
    for (index, Footstep { id, start, end }) in footsteps.iter().enumerate() {
        reading.push(stream, id.clone(), *start)?;
        // Most footsteps end where and when the next one starts.
        let next = footsteps.get(index + 1).filter(|next| next.id == *id);
        let ends_before_next = next.is_none_or(|next| next.start.time > end.time + 1e-6);
        if end.time > start.time && ends_before_next {
            reading.add(stream, id.clone(), *end, Addition::FootstepEnd)?;
        }
    }
    Ok(())
}

/// The headings without their suffixes. Vadere ends most headings with the number of an output
/// processor, as in `startX-PID1`.
fn headings(head: &Head) -> Headings {
    let texts = head.headings.iter().flat_map(|all| (0..all.len()).map(|column| all.text(column)));
    Headings::new(texts.map(|text| text.split('-').next().unwrap_or(text)))
}

/// Reads one row. The columns are given in the order of [`COLUMNS`].
fn footstep(record: &TextRow, [id, t, x, y, end_t, end_x, end_y]: [usize; 7]) -> Result<Footstep> {
    record.check()?;
    let row = |time, x, y| {
        let point = Vec2::new(record.number(x)?, record.number(y)?);
        Ok::<_, Error>(RawRow { time: record.number(time)?, point, label: 0, line: record.line })
    };
    Ok(Footstep { id: record.id(id), start: row(t, x, y)?, end: row(end_t, end_x, end_y)? })
}
