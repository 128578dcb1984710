//! A table in memory gives what its file gives.

use std::sync::Arc;

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use arrow_array::types::{Float16Type, Int8Type, UInt32Type};
use arrow_array::*;
use flaneur_formats::{Input, Table, read_arrivals, tracks_to_table};
use flaneur_tracks::{Arrival, Label};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

use crate::*;

fn array(values: impl Array + 'static) -> ArrayRef {
    Arc::new(values)
}

fn doubles(values: [f64; 3]) -> ArrayRef {
    array(Float64Array::from_iter_values(values))
}

/// The rows of [`CLEAN`], with some columns replaced or added.
fn clean_with(changes: Vec<(&str, ArrayRef)>) -> RecordBatch {
    let mut columns = vec![
        ("id", array(Int64Array::from(vec![1, 1, 2]))),
        ("t", doubles([0.0, 0.5, 0.5])),
        ("x", doubles([0.5, 1.0, -3.0])),
        ("y", doubles([2.0, 2.25, 0.0])),
    ];
    columns.retain(|(name, _)| changes.iter().all(|(changed, _)| changed != name));
    RecordBatch::try_from_iter(columns.into_iter().chain(changes)).unwrap()
}

/// Cuts a batch into uneven pieces, and passes them through Arrow's C interface.
fn handed_over(batch: &RecordBatch) -> Table {
    let pieces = vec![batch.slice(0, 0), batch.slice(0, 1), batch.slice(1, batch.num_rows() - 1)];
    let stream =
        FFI_ArrowArrayStream::new(Table::new(batch.schema(), pieces).unwrap().into_reader());
    Table::from_reader(RecordBatchStreamReader::try_new(stream).unwrap()).unwrap()
}

/// Reads the rows from memory and from a Parquet file, and checks that all results agree.
fn read_both(batch: &RecordBatch, words: &str) -> Result<Loaded> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut writer = ArrowWriter::try_new(file.as_file(), batch.schema(), None).unwrap();
    writer.write(batch).unwrap();
    writer.close().unwrap();
    let input = Input::table(file.path().to_str().unwrap(), handed_over(batch));
    let from_table = read_tracks(&[input], &hints(words));
    assert_eq!(
        format!("{from_table:?}"),
        format!("{:?}", read_tracks(&[file.path()], &hints(words)))
    );
    from_table
}

#[test]
fn every_type_of_column_that_data_frames_hand_over() {
    let half = <Float16Type as ArrowPrimitiveType>::Native::from_f32;
    let views = array(StringViewArray::from(vec!["2", "1"]));
    let large = array(LargeStringArray::from(vec!["2", "1"]));
    for (name, column) in [
        ("id", array(UInt8Array::from(vec![1, 1, 2]))),
        ("id", array(UInt64Array::from(vec![1, 1, 2]))),
        ("id", doubles([1.0, 1.0, 2.0])),
        ("id", array(LargeStringArray::from(vec!["1", "1", "2"]))),
        ("id", array(StringViewArray::from(vec!["1", "1", "2"]))),
        ("id", array(DictionaryArray::<Int8Type>::new(vec![1, 1, 0].into(), large))),
        ("id", array(DictionaryArray::<UInt32Type>::new(vec![1, 1, 0].into(), views))),
        ("x", array(Float32Array::from(vec![0.5, 1.0, -3.0]))),
        ("x", array(Float16Array::from_iter_values([0.5, 1.0, -3.0].map(half)))),
        ("t", array(DurationMillisecondArray::from(vec![0, 500, 500]))),
        ("t", array(TimestampNanosecondArray::from(vec![0, 500_000_000, 500_000_000]))),
        (
            "t",
            array(TimestampMicrosecondArray::from(vec![0, 500_000, 500_000]).with_timezone("UTC")),
        ),
        ("__index_level_0__", array(Int64Array::from(vec![7, 8, 9]))),
    ] {
        let batch = clean_with(vec![(name, column)]);
        assert_eq!(table(read_both(&batch, "").unwrap()), clean(), "{}", batch.schema());
    }
}

#[test]
fn hints_notes_and_errors_are_those_of_the_file() {
    let gaits = DictionaryArray::<Int8Type>::from_iter([Some("run"), None, Some("walk")]);
    let no_classes = DictionaryArray::<Int8Type>::from_iter([None::<&str>; 3]);
    let batch = clean_with(vec![
        ("gait", array(gaits)),
        ("class", array(no_classes)),
        ("z", doubles([0.0; 3])),
    ]);
    assert_eq!(read_both(&batch, "unit=ft").unwrap().notes, ["columns not used: `z`"]);
    let batch =
        clean_with(vec![("x", array(Float64Array::from(vec![Some(0.0), Some(0.0), None])))]);
    assert_eq!(read_both(&batch, "").unwrap_err().cause(), "row 3: `x` is empty");
    assert_eq!(read_both(&batch, "bad=1").unwrap().ledger.rows_left(), 2);
}

#[test]
fn a_long_table_keeps_its_rows_and_their_numbers() {
    let numbers = |nan_at| {
        array(Float64Array::from_iter_values(
            (0..40_000).map(|i| if i == nan_at { f64::NAN } else { f64::from(i) }),
        ))
    };
    let id = array(Int64Array::from(vec![1; 40_000]));
    let batch = clean_with(vec![
        ("id", id),
        ("t", numbers(-1)),
        ("x", numbers(-1)),
        ("y", numbers(39_000)),
    ]);
    assert!(read_both(&batch, "").unwrap_err().cause().starts_with("row 39001:"));
    assert_eq!(read_both(&batch, "bad=1").unwrap().ledger.rows_left(), 39_999);
}

#[test]
fn several_tables_are_cameras_of_their_names() {
    let inputs = ["door", "hall"].map(|name| Input::table(name, handed_over(&clean_with(vec![]))));
    let cameras = read_tracks(&inputs, &Hints::default()).unwrap().recording.cameras;
    assert_eq!(Vec::from_iter(cameras.iter().map(|camera| &camera.name)), ["door", "hall"]);
}

#[test]
fn tracks_become_the_table_of_their_parquet_file() {
    let mut tracks =
        Tracks { labels: vec![Label::gait("run")], source: Source::Simulated, ..clean() };
    tracks.tracks.iter_mut().for_each(|track| track.labels = vec![0; track.times.len()]);
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, written(&tracks, "a.parquet")).unwrap();
    let reader = ParquetRecordBatchReaderBuilder::try_new(file.reopen().unwrap()).unwrap();
    let schema = reader.schema().clone();
    let batches = reader.build().unwrap().map(|batch| batch.unwrap()).collect();
    assert_eq!(tracks_to_table(&tracks), Table::new(schema, batches));
}

#[test]
fn arrivals_are_those_of_the_csv_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let text = "id,t,x,y,goal_x,goal_y,gait,age\n1,0,0.5,2,0.1,4,,9\n1,0.5,1,2.25,0.2,4,,9\n2,0.5,-3,0,0.3,4,,9\n";
    std::fs::write(&file, text).unwrap();
    let batch = clean_with(vec![
        ("goal_x", array(Float32Array::from(vec![0.1, 0.2, 0.3]))),
        ("goal_y", array(Int16Array::from(vec![4; 3]))),
        ("gait", array(NullArray::new(3))),
        ("age", doubles([9.0; 3])),
    ]);
    let (mut file_notes, mut table_notes) = (Vec::new(), Vec::new());
    let from_file = read_arrivals(file.path(), &mut file_notes).unwrap();
    let from_file =
        Vec::from_iter(from_file.into_iter().map(|arrival| Arrival { line: None, ..arrival }));
    let from_table = read_arrivals(Input::table("people", handed_over(&batch)), &mut table_notes);
    assert_eq!((from_table.unwrap(), table_notes), (from_file, file_notes));
    let no_goals = Input::table("people", handed_over(&clean_with(vec![])));
    let error = read_arrivals(no_goals, &mut Vec::new()).unwrap_err();
    assert!(error.to_string().starts_with("people: there is no column `goal_x`"), "{error}");
}
