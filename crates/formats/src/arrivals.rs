//! Arrivals as CSV.

use std::path::Path;

use flaneur_base::{Error, MAX_COORDINATE, Result, Vec2, in_range, quote, read_text};
use flaneur_tracks::{Arrival, Id, MAX_TIME};

use crate::Unit;
use crate::heading::{Headings, names};
use crate::text::{Delimited, MAX_BYTES, Record, check_ending};

const LAYOUT: &str = "id,t,x,y,vx,vy,goal_x,goal_y; to take arrivals from tracks, use --replay";

pub fn read_arrivals(path: &Path, notes: &mut Vec<String>) -> Result<Vec<Arrival>> {
    let text = read_text(path, "a CSV file of arrivals", MAX_BYTES)?;
    notes.extend(text.note);
    parse(&text.content, notes).map_err(|e| e.in_file(path))
}

fn parse(content: &str, notes: &mut Vec<String>) -> Result<Vec<Arrival>> {
    let mut table = Delimited::find(content).ok_or_else(|| {
        Error::new("there is no header of arrivals", format!("name the columns {LAYOUT}"))
            .at_line(1)
    })?;
    let columns =
        Columns::find(&mut table.headings).map_err(|e| e.at_line(table.header_line.into()))?;
    let mut arrivals = Vec::new();
    table
        .for_each_record(|record| columns.arrival(record).map(|arrival| arrivals.push(arrival)))?;
    check_ending(content, notes)?;
    notes.extend(table.headings.dropped_note());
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
        let mut find = |name, names: &[&str]| headings.required(name, names, LAYOUT);
        let (id, time) = (find("id", names::ID)?, find("t", names::TIME)?);
        let position = [find("x", names::X)?, find("y", names::Y)?];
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
        let ticks_per_second = headings.ticks_per_second(time)?;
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
        let length = |column| {
            let metres = self.unit.in_metres(record.number(column)?);
            in_range("a coordinate", metres, -MAX_COORDINATE..=MAX_COORDINATE)
        };
        let vector = |[x, y]: [usize; 2]| Ok(Vec2::new(length(x)?, length(y)?));
        if record.text(self.id).is_empty() {
            return Err(Error::new("the id is empty", "give each arrival its own id"));
        }
        Ok(Arrival {
            id: Id::parse(record.text(self.id)),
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
                .map(|column| record.text(column).to_owned())
                .filter(|name| !name.is_empty()),
            line: Some(record.line.into()),
        })
    }
}
