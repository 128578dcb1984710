//! Samples as Parquet: one named column for each number.

use std::path::Path;

use flaneur_base::{Error, Result, describe_binary, quote, read_head};
use flaneur_learn::{Action, MAX_SAMPLES, Sample, Samples};
use flaneur_perception::Percept;
use flaneur_tracks::Source;

use flaneur_formats::Fields;
use flaneur_formats::columnar::{BatchRow, Column, ParquetFile, ParquetKind, ParquetWriter};

const SAMPLES: ParquetKind = ParquetKind {
    name: "samples",
    version: 1,
    made_by: "make samples from tracks with `flaneur tracks featurize`",
};
const SETTINGS: &str = "flaneur.settings";
const SOURCE: &str = "flaneur.source";
const BATCH_ROWS: usize = 1 << 14;
/// No distance or speed comes near this, and its square is still far from overflow.
const LARGEST: f64 = 1e10;

pub fn write_samples(path: &Path, samples: &Samples) -> Result<()> {
    let names = Percept::names();
    let has_names = samples.rows.iter().any(|sample| sample.id.as_number().is_none());
    let columns = |rows: &[Sample]| {
        let mut columns = vec![
            ("id", Column::ids(rows.iter().map(|s| &s.id), has_names)),
            ("t", Column::doubles(rows.iter().map(|s| s.time))),
            ("leg", Column::integers(rows.iter().map(|s| s.leg.into()))),
            ("gait", Column::texts(rows.iter().map(|s| &samples.gaits[usize::from(s.gait)]))),
            ("situation", Column::texts(rows.iter().map(|s| s.percept.situation().name()))),
        ];
        for (i, name) in names.iter().enumerate() {
            columns.push((name, Column::floats(rows.iter().map(|s| s.percept.values()[i]))));
        }
        columns.push(("next_speed", Column::floats(rows.iter().map(|s| s.action.speed))));
        columns.push(("next_direction", Column::floats(rows.iter().map(|s| s.action.direction))));
        columns
    };
    let settings = serde_json::to_string(&samples.settings).map_err(|e| Error::writing(path, e))?;
    let metadata = [(SETTINGS, settings), (SOURCE, samples.source.name().to_owned())];
    let mut writer = ParquetWriter::create(path, SAMPLES, &metadata, columns(&[]))?;
    samples.rows.chunks(BATCH_ROWS).try_for_each(|rows| writer.write(columns(rows)))?;
    writer.finish()
}

/// Whether the file says that it holds samples, of whatever version.
pub fn holds_samples(path: &Path) -> bool {
    ParquetFile::holds(path, SAMPLES)
}

pub fn read_samples(path: &Path) -> Result<Samples> {
    read(path).map_err(|e| e.in_file(path))
}

fn read(path: &Path) -> Result<Samples> {
    let head = read_head(path)?;
    let unfit = |cause: String| Error::new(cause, SAMPLES.made_by);
    if !head.starts_with(b"PAR1") {
        let kind = describe_binary(&head).unwrap_or("a text file");
        return Err(unfit(format!("this is {kind}, not a file of samples")));
    }
    let file = ParquetFile::open(path, SAMPLES, MAX_SAMPLES)?;
    let settings = file.metadata(SETTINGS).and_then(|json| serde_json::from_str(json).ok());
    let source = [Source::Recorded, Source::Simulated]
        .into_iter()
        .find(|s| file.metadata(SOURCE) == Some(s.name()));
    let (settings, source) =
        settings.zip(source).ok_or_else(|| unfit("it lacks the metadata of samples".into()))?;
    let find = |name: &str| {
        let missing = || unfit(format!("there is no column {}", quote(name)));
        file.names().position(|own| own == name).ok_or_else(missing)
    };
    let labels = [find("id")?, find("t")?, find("leg")?, find("gait")?];
    let names = Percept::names();
    let names = names.iter().map(String::as_str).chain(["next_speed", "next_direction"]);
    let numbers = names.map(find).collect::<Result<Vec<_>>>()?;
    let mut samples = Samples { settings, source, gaits: Vec::new(), rows: Vec::new() };
    file.for_each_batch(|batch| {
        batch.rows().try_for_each(|row| {
            append(&row, labels, &numbers, &mut samples).map_err(|e| row.blame(e))
        })
    })?;
    Ok(samples)
}

fn append(
    row: &BatchRow,
    [id, time, leg, gait]: [usize; 4],
    numbers: &[usize],
    samples: &mut Samples,
) -> Result<()> {
    let fail = |cause: &str| Error::new(cause, SAMPLES.made_by);
    let value = |column: usize| match row.number(column)? {
        value if value.abs() > LARGEST => Err(fail("a value is absurdly large")),
        value => Ok(value as f32),
    };
    let (sensed, action) = numbers.split_at(numbers.len() - 2);
    let mut percept = Percept::default();
    for (slot, &column) in percept.values_mut().iter_mut().zip(sensed) {
        *slot = value(column)?;
    }
    let action = Action { speed: value(action[0])?, direction: value(action[1])? };
    if !percept.is_possible() || action.speed < 0.0 {
        return Err(fail("a distance, speed or density is negative"));
    }
    let name = row.text(gait);
    let gait = samples.gaits.iter().position(|known| *known == name).unwrap_or_else(|| {
        samples.gaits.push(name.into_owned());
        samples.gaits.len() - 1
    });
    samples.rows.push(Sample {
        id: row.id(id),
        time: row.number(time)?,
        leg: row.number(leg)? as u32,
        gait: u8::try_from(gait).map_err(|_| fail("there are too many different gaits"))?,
        percept,
        action,
    });
    Ok(())
}
