//! Reads arrivals from CSV, or from a table in memory.

use std::path::Path;

use flaneur_base::{
    Error, MAX_COORDINATE, Result, Vec2, describe_binary, in_range, open_input, quote,
};
use flaneur_tracks::{Arrival, MAX_ROWS, MAX_TIME};

use crate::columnar::{Table, TypedTable};
use crate::heading::{Fields, Headings};
use crate::input::{ByteStream, Input, TextStream};
use crate::role::{ColumnRole, Mapping};
use crate::text::TextTable;
use crate::unit::{TimeUnit, Unit};

const REMEDY: &str =
    "name the columns id,t,x,y,vx,vy,goal_x,goal_y; to take arrivals from tracks, use <<replay>>";

/// Reads one arrival from each row. Arrivals from a table in memory have no line number.
pub fn read_arrivals(input: impl Into<Input>, notes: &mut Vec<String>) -> Result<Vec<Arrival>> {
    let input = input.into();
    let arrivals = match &input {
        Input::Path(path) => read_file(path, notes),
        Input::Table { table, .. } => read_table(table, notes),
    };
    arrivals.map_err(|e| e.in_file(input.name()))
}

/// Reads arrivals from a CSV file with a header.
fn read_file(path: &Path, notes: &mut Vec<String>) -> Result<Vec<Arrival>> {
    // This notes the file as an input of the command, and refuses a folder, a pipe or an empty
    // file.
    open_input(path)?;
    let bytes = ByteStream::open(path)?;
    if let Some(kind) = describe_binary(&bytes.head) {
        return Err(Error::new(format!("this is {kind}"), "give a CSV file of arrivals instead"));
    }
    let table = TextTable::find(TextStream::new(bytes, None)?, &Mapping::default());
    let (mut headings, table) = table
        .and_then(|table| Some((table.head.headings.clone()?, table)))
        .ok_or_else(|| Error::new("there is no header of arrivals", REMEDY).at_line(1))?;
    let columns =
        ArrivalColumns::find(&mut headings).map_err(|e| e.at_line(table.head.line.into()))?;
    let mut arrivals = Vec::new();
    notes.extend(table.read(
        &headings,
        |record, chunk: &mut Vec<_>| {
            record.check()?;
            chunk.push(Arrival { line: Some(record.line.into()), ..columns.arrival(record)? });
            Ok(())
        },
        |chunk| {
            arrivals.extend(chunk);
            in_range("the number of rows", arrivals.len(), 0..=MAX_ROWS).map(drop)
        },
    )?);
    notes.extend(headings.dropped_note());
    Ok(arrivals)
}

fn read_table(table: &Table, notes: &mut Vec<String>) -> Result<Vec<Arrival>> {
    in_range("the number of rows", table.row_count(), 0..=MAX_ROWS)?;
    let table = TypedTable::in_memory(table)?;
    let (mut headings, _) = table.headings()?;
    let columns = ArrivalColumns::find(&mut headings)?;
    let mut arrivals = Vec::new();
    table.for_each_batch(|batch| {
        for row in batch.rows() {
            arrivals.push(columns.arrival(&row.as_csv()).map_err(|e| row.locate(e))?);
        }
        Ok(())
    })?;
    notes.extend(headings.dropped_note());
    Ok(arrivals)
}

/// The index of each column of a table of arrivals, and their units.
struct ArrivalColumns {
    id: usize,
    time: usize,
    time_units_per_second: f64,
    position: [usize; 2],
    goal: [usize; 2],
    /// Without velocity columns, everyone starts at rest.
    velocity: Option<[usize; 2]>,
    gait: Option<usize>,
    unit: Unit,
}

impl ArrivalColumns {
    /// Finds the columns by their names, and their units from the headings.
    fn find(headings: &mut Headings) -> Result<Self> {
        let has_velocity = headings.has(&["vx", "vy"]);
        let mut find = |name, names: &[&str]| {
            headings.optional(names)?.ok_or_else(|| headings.missing(name, REMEDY))
        };
        let (id, time) =
            (find("id", ColumnRole::Id.names())?, find("t", ColumnRole::Time.names())?);
        let position = [find("x", ColumnRole::X.names())?, find("y", ColumnRole::Y.names())?];
        let goal = [find("goal_x", &["goalx"])?, find("goal_y", &["goaly"])?];
        let velocity =
            if has_velocity { Some([find("vx", &["vx"])?, find("vy", &["vy"])?]) } else { None };
        let unit = headings.length_unit(&[position, goal].concat())?.unwrap_or(Unit::Metres);
        for column in velocity.into_iter().flatten() {
            if headings.unit(column).is_some_and(|stated| stated != format!("{unit}/s")) {
                let cause =
                    format!("the column {} is not in {unit}/s", quote(headings.text(column)));
                return Err(Error::new(
                    cause,
                    "give positions and velocities in one unit of length",
                ));
            }
        }
        let time_units_per_second = headings.time_unit(time)?.map_or(1.0, TimeUnit::per_second);
        Ok(Self {
            id,
            time,
            time_units_per_second,
            position,
            goal,
            velocity,
            gait: headings.optional(&["gait"])?,
            unit,
        })
    }

    /// Reads one row as an arrival, in metres and seconds.
    fn arrival(&self, record: &impl Fields) -> Result<Arrival> {
        let length = |column| {
            let metres = self.unit.in_metres(record.number(column)?);
            in_range("a coordinate", metres, -MAX_COORDINATE..=MAX_COORDINATE)
        };
        let vector = |[x, y]: [usize; 2]| Ok(Vec2::new(length(x)?, length(y)?));
        if record.text(self.id).is_empty() {
            return Err(Error::new("the id is empty", "give each arrival its own id"));
        }
        Ok(Arrival {
            id: record.id(self.id),
            time: in_range(
                "the time",
                record.number(self.time)? / self.time_units_per_second,
                -MAX_TIME..=MAX_TIME,
            )?,
            position: vector(self.position)?,
            velocity: self.velocity.map_or(Ok(Vec2::ZERO), vector)?,
            goal: vector(self.goal)?,
            gait: self
                .gait
                .map(|column| record.text(column).into_owned())
                .filter(|name| !name.is_empty()),
            line: None,
        })
    }
}
