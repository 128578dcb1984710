//! Samples as Parquet files and as tables in memory, with one named column for each number.
//!
//! ```
//! use flaneur_learn::{Action, Sample, Samples};
//! use flaneur_samples::{samples_from_table, samples_to_table};
//! use flaneur_tracks::{Id, Source};
//!
//! let (percept, action) = (Default::default(), Action { speed: 1.3, direction: 0.0 });
//! let rows = vec![Sample { id: Id::Number(1), time: 0.0, leg: 0, gait: 0, percept, action }];
//! let gaits = vec!["walk".into()];
//! let samples = Samples { settings: Default::default(), source: Source::Recorded, gaits, rows };
//!
//! let table = samples_to_table(&samples)?;
//! assert_eq!(samples_from_table("samples", &table)?, samples);
//! # Ok::<(), flaneur_base::Error>(())
//! ```

use std::path::Path;

use flaneur_base::{Error, Result, describe_binary, quote, read_head};
use flaneur_learn::{Action, MAX_SAMPLES, Sample, Samples};
use flaneur_perception::Percept;
use flaneur_tracks::Source;

use flaneur_formats::Fields;
use flaneur_formats::columnar::{BatchRow, Column, ParquetKind, ParquetWriter, Table, TypedTable};

const SAMPLES: ParquetKind = ParquetKind {
    name: "samples",
    version: 1,
    made_by: "make samples from tracks with `flaneur tracks featurize`",
};
const SETTINGS: &str = "flaneur.settings";
const SOURCE: &str = "flaneur.source";
const BATCH_ROWS: usize = 1 << 14;
/// The limit on a stored number. No distance or speed comes near it, and its square cannot overflow.
const LARGEST_VALUE: f64 = 1e10;

pub fn write_samples(path: &Path, samples: &Samples) -> Result<()> {
    let encoder = SampleEncoder::new(samples);
    let metadata = encoder.metadata().map_err(|e| e.in_file(path))?;
    let mut writer = ParquetWriter::create(path, SAMPLES, &metadata, encoder.columns(&[]))?;
    samples.rows.chunks(BATCH_ROWS).try_for_each(|rows| writer.write(encoder.columns(rows)))?;
    writer.finish()
}

/// The samples as a table in memory, with the columns and the metadata of their Parquet file.
pub fn samples_to_table(samples: &Samples) -> Result<Table> {
    let encoder = SampleEncoder::new(samples);
    Table::of_kind(SAMPLES, &encoder.metadata()?, encoder.columns(&samples.rows))
}

/// Whether the file says that it holds samples, of whatever version.
pub fn holds_samples(path: &Path) -> bool {
    TypedTable::open(path).is_ok_and(|file| file.kind() == Some(SAMPLES.name))
}

pub fn read_samples(path: &Path) -> Result<Samples> {
    open(path).and_then(read).map_err(|e| e.in_file(path))
}

/// Reads samples from a table in memory. Errors give `name` in place of a file name.
pub fn samples_from_table(name: &str, table: &Table) -> Result<Samples> {
    TypedTable::in_memory(table).and_then(read).map_err(|e| e.in_file(name.as_ref()))
}

/// Turns one set of samples into columns and metadata.
struct SampleEncoder<'a> {
    samples: &'a Samples,
    percept_names: Vec<String>,
    has_text_ids: bool,
}

impl<'a> SampleEncoder<'a> {
    fn new(samples: &'a Samples) -> Self {
        let has_text_ids = samples.rows.iter().any(|sample| sample.id.as_number().is_none());
        Self { samples, percept_names: Percept::names(), has_text_ids }
    }

    fn metadata(&self) -> Result<[(&'static str, String); 2]> {
        let settings = serde_json::to_string(&self.samples.settings)
            .map_err(|e| invalid_samples(format!("the settings cannot be stored: {e}")))?;
        Ok([(SETTINGS, settings), (SOURCE, self.samples.source.name().to_owned())])
    }

    /// The named columns of these rows: what identifies a sample, what the walker sensed (the
    /// percept), and what the walker did next (the action).
    fn columns(&self, rows: &[Sample]) -> Vec<(&str, Column)> {
        let gaits = &self.samples.gaits;
        let mut columns = vec![
            ("id", Column::ids(rows.iter().map(|row| &row.id), self.has_text_ids)),
            ("t", Column::doubles(rows.iter().map(|row| row.time))),
            ("leg", Column::integers(rows.iter().map(|row| row.leg.into()))),
            ("gait", Column::texts(rows.iter().map(|row| &gaits[usize::from(row.gait)]))),
            ("situation", Column::texts(rows.iter().map(|row| row.percept.situation().name()))),
        ];
        for (i, name) in self.percept_names.iter().enumerate() {
            columns.push((name, Column::floats(rows.iter().map(|row| row.percept.values()[i]))));
        }
        columns.push(("next_speed", Column::floats(rows.iter().map(|row| row.action.speed))));
        columns
            .push(("next_direction", Column::floats(rows.iter().map(|row| row.action.direction))));
        columns
    }
}

/// The error for a table that does not hold valid samples.
fn invalid_samples(cause: impl Into<String>) -> Error {
    Error::new(cause, SAMPLES.made_by)
}

/// Opens a Parquet file. For any other file, the error says what kind of file it is.
fn open(path: &Path) -> Result<TypedTable> {
    let head = read_head(path)?;
    if !head.starts_with(b"PAR1") {
        let kind = describe_binary(&head).unwrap_or("a text file");
        return Err(invalid_samples(format!("this is {kind}, not a file of samples")));
    }
    TypedTable::open(path)
}

/// Checks that a table holds samples, and reads its settings and all its rows.
fn read(table: TypedTable) -> Result<Samples> {
    table.check(SAMPLES, MAX_SAMPLES)?;
    let settings = table.metadata(SETTINGS).and_then(|json| serde_json::from_str(json).ok());
    let source = [Source::Recorded, Source::Simulated]
        .into_iter()
        .find(|source| table.metadata(SOURCE) == Some(source.name()));
    let (settings, source) =
        settings.zip(source).ok_or_else(|| invalid_samples("it lacks the metadata of samples"))?;
    let find = |name: &str| {
        let missing = || invalid_samples(format!("there is no column {}", quote(name)));
        table.names().position(|column| column == name).ok_or_else(missing)
    };
    let key_columns = [find("id")?, find("t")?, find("leg")?, find("gait")?];
    let names = Percept::names();
    let names = names.iter().map(String::as_str).chain(["next_speed", "next_direction"]);
    let value_columns = names.map(find).collect::<Result<Vec<_>>>()?;
    let mut samples = Samples { settings, source, gaits: Vec::new(), rows: Vec::new() };
    table.for_each_batch(|batch| {
        batch.rows().try_for_each(|row| {
            append(&row, key_columns, &value_columns, &mut samples).map_err(|e| row.locate(e))
        })
    })?;
    Ok(samples)
}

/// Adds one row to `samples`, and also its gait if that is new. `value_columns` lists the percept's
/// columns, and then the action's two columns.
fn append(
    row: &BatchRow,
    [id_column, time_column, leg_column, gait_column]: [usize; 4],
    value_columns: &[usize],
    samples: &mut Samples,
) -> Result<()> {
    let read_value = |column: usize| match row.number(column)? {
        value if value.abs() > LARGEST_VALUE => Err(invalid_samples("a value is absurdly large")),
        value => Ok(value as f32),
    };
    let (percept_columns, action_columns) = value_columns.split_at(value_columns.len() - 2);
    let mut percept = Percept::default();
    for (slot, &column) in percept.values_mut().iter_mut().zip(percept_columns) {
        *slot = read_value(column)?;
    }
    let action =
        Action { speed: read_value(action_columns[0])?, direction: read_value(action_columns[1])? };
    if !percept.is_possible() || action.speed < 0.0 {
        return Err(invalid_samples("a distance, speed or density is negative"));
    }
    let gait_name = row.text(gait_column);
    // A gait that has not been seen before is added to the list.
    let gait_index =
        samples.gaits.iter().position(|known| *known == gait_name).unwrap_or_else(|| {
            samples.gaits.push(gait_name.into_owned());
            samples.gaits.len() - 1
        });
    samples.rows.push(Sample {
        id: row.id(id_column),
        time: row.number(time_column)?,
        leg: row.number(leg_column)? as u32,
        gait: u8::try_from(gait_index)
            .map_err(|_| invalid_samples("there are too many different gaits"))?,
        percept,
        action,
    });
    Ok(())
}

#[cfg(test)]
mod tests {
    use flaneur_tracks::Id;

    use super::*;

    #[test]
    fn a_table_and_a_file_give_the_same_samples() {
        let sample = |leg: u32| Sample {
            id: Id::parse("ann"),
            time: 0.4 * f64::from(leg),
            leg,
            gait: (leg % 2) as u8,
            percept: Percept::default(),
            action: Action { speed: 1.3, direction: -0.1 },
        };
        let samples = Samples {
            settings: Default::default(),
            source: Source::Simulated,
            gaits: vec!["walk".into(), "run".into()],
            rows: (0..3).map(sample).collect(),
        };
        let file = tempfile::NamedTempFile::new().unwrap();
        write_samples(file.path(), &samples).unwrap();
        let from_table = samples_from_table("samples", &samples_to_table(&samples).unwrap());
        assert_eq!(from_table, read_samples(file.path()));
        assert_eq!(from_table, Ok(samples));
    }
}
