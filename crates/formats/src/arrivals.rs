//! Arrivals as CSV.

use std::path::Path;

use flaneur_base::{
    Error, MAX_COORDINATE, Result, Vec2, describe_binary, in_range, open_input, quote,
};
use flaneur_tracks::{Arrival, MAX_ROWS, MAX_TIME};

use crate::heading::{Fields, Headings};
use crate::input::{Input, TextStream};
use crate::role::Role;
use crate::text::{Record, Table};
use crate::{Mapping, TimeUnit, Unit};

const LAYOUT: &str =
    "name the columns id,t,x,y,vx,vy,goal_x,goal_y; to take arrivals from tracks, use --replay";

pub fn read_arrivals(path: &Path, notes: &mut Vec<String>) -> Result<Vec<Arrival>> {
    read(path, notes).map_err(|e| e.in_file(path))
}

fn read(path: &Path, notes: &mut Vec<String>) -> Result<Vec<Arrival>> {
    open_input(path)?;
    let input = Input::open(path)?;
    if let Some(kind) = describe_binary(&input.head) {
        return Err(Error::new(format!("this is {kind}"), "give a CSV file of arrivals instead"));
    }
    let table = Table::find(TextStream::new(input, None)?, &Mapping::default());
    let (mut headings, table) = table
        .and_then(|table| Some((table.head.headings.clone()?, table)))
        .ok_or_else(|| Error::new("there is no header of arrivals", LAYOUT).at_line(1))?;
    let columns = Columns::find(&mut headings).map_err(|e| e.at_line(table.head.line.into()))?;
    let mut arrivals = Vec::new();
    notes.extend(table.read(
        &headings,
        |record, chunk: &mut Vec<_>| columns.arrival(record).map(|arrival| chunk.push(arrival)),
        |chunk| {
            arrivals.extend(chunk);
            in_range("the number of rows", arrivals.len(), 0..=MAX_ROWS).map(drop)
        },
    )?);
    notes.extend(headings.dropped_note());
    Ok(arrivals)
}

struct Columns {
    id: usize,
    time: usize,
    ticks_per_second: f64,
    position: [usize; 2],
    goal: [usize; 2],
    /// Without these, everyone starts at rest.
    velocity: Option<[usize; 2]>,
    gait: Option<usize>,
    unit: Unit,
}

impl Columns {
    fn find(headings: &mut Headings) -> Result<Self> {
        let has_velocity = headings.has(&["vx", "vy"]);
        let mut find = |name, names: &[&str]| {
            headings.optional(names)?.ok_or_else(|| headings.missing(name, LAYOUT))
        };
        let (id, time) = (find("id", Role::Id.names())?, find("t", Role::Time.names())?);
        let position = [find("x", Role::X.names())?, find("y", Role::Y.names())?];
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
        let ticks_per_second = headings.time_unit(time)?.map_or(1.0, TimeUnit::per_second);
        Ok(Self {
            id,
            time,
            ticks_per_second,
            position,
            goal,
            velocity,
            gait: headings.optional(&["gait"])?,
            unit,
        })
    }

    fn arrival(&self, record: &Record) -> Result<Arrival> {
        record.check()?;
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
                record.number(self.time)? / self.ticks_per_second,
                -MAX_TIME..=MAX_TIME,
            )?,
            position: vector(self.position)?,
            velocity: self.velocity.map_or(Ok(Vec2::ZERO), vector)?,
            goal: vector(self.goal)?,
            gait: self
                .gait
                .map(|column| record.text(column).into_owned())
                .filter(|name| !name.is_empty()),
            line: Some(record.line.into()),
        })
    }
}
