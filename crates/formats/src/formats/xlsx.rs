//! An Excel workbook. Its sheet is read as the CSV that it would be saved as, with all digits.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use calamine::{DataRef, Reader as _, Xlsx, XlsxError};
use flaneur_base::{Error, Result, guarded, quote, quoted_list};

use crate::format::{Format, Reader};
use crate::input::TextStream;
use crate::read::gathering::Reading;
use crate::text::TextTable;

pub(super) const FORMAT: Format =
    Format::read_only(Reader::Container { magic: b"PK\x03\x04", name: NAME, open });

const NAME: &str = "xlsx";
/// Excel's own limit.
const MAX_ROWS: u32 = 1 << 20;
/// Cells further right are not read.
const MAX_COLUMNS: u32 = 1000;
const MAX_BYTES: usize = 1 << 30;
/// Excel stores times as days.
const MILLISECONDS_PER_DAY: f64 = 86_400_000.0;

/// Returns the table in the sheet that the user named, or else in the only sheet that has a table.
fn open(path: &Path, reading: &mut Reading) -> Result<TextTable> {
    let file = BufReader::new(File::open(path).map_err(|e| Error::opening(path, &e))?);
    let mut book = guarded(NAME, || Xlsx::new(file))
        .map_err(|e| e.or_else("unpack it, if it is a zip archive"))?;
    let (sheets, wanted) = (book.sheet_names(), reading.hints.sheet.as_ref());
    if let Some(name) = wanted.filter(|name| !sheets.contains(name)) {
        let remedy = format!("give <<sheet>> one of {}", quoted_list(&sheets));
        return Err(Error::new(format!("there is no sheet {}", quote(name)), remedy));
    }
    let mut tables = Vec::new();
    for name in sheets.iter().filter(|name| wanted.is_none_or(|wanted| wanted == *name)) {
        let text = guarded(NAME, || as_csv(&mut book, name))?;
        let table = TextStream::of_text(text)
            .ok()
            .and_then(|text| TextTable::find(text, &reading.hints.columns));
        tables.extend(table.map(|table| (name, table)));
    }
    // Sheets with known column names are preferred to sheets that only look like tables.
    if tables.iter().any(|(_, table)| table.has_known_header()) {
        tables.retain(|(_, table)| table.has_known_header());
    }
    if tables.len() > 1 {
        let cause = format!(
            "the sheets {} all hold tables",
            quoted_list(tables.iter().map(|(name, _)| name))
        );
        return Err(Error::new(cause, "pick one with <<sheet>>"));
    }
    let (name, mut table) = tables.pop().ok_or_else(|| {
        Error::new("no sheet holds a table", "give one the columns id, t, x and y")
    })?;
    if sheets.len() > 1 && wanted.is_none() {
        reading.note(format!("only the sheet {} was read", quote(name)));
    }
    table.head.is_typed = true;
    Ok(table)
}

/// Converts a sheet to CSV. Each row of the sheet becomes the line of the same number.
fn as_csv(book: &mut Xlsx<BufReader<File>>, name: &str) -> std::result::Result<String, XlsxError> {
    let mut cells = match book.worksheet_cells_reader(name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(String::new()),
        cells => cells?,
    };
    // Each line is kept with the column of its last cell, which tells how many commas to add.
    let (mut lines, mut byte_count) = (Vec::<(String, u32)>::new(), 0);
    while let Some(cell) = cells.next_cell()? {
        let (row, column) = cell.get_position();
        let text = text_of(cell.get_value());
        if column >= MAX_COLUMNS || text.is_empty() {
            continue;
        }
        byte_count += text.len() + 1;
        if row >= MAX_ROWS || byte_count > MAX_BYTES {
            return Err(XlsxError::Unexpected("the sheet is larger than Excel allows"));
        }
        if row as usize >= lines.len() {
            lines.resize(row as usize + 1, Default::default());
        }
        let (line, filled_column) = &mut lines[row as usize];
        if column < *filled_column || column == *filled_column && !line.is_empty() {
            return Err(XlsxError::Unexpected("its cells are out of order"));
        }
        let commas = ",".repeat((column - *filled_column) as usize);
        line.push_str(&commas);
        line.push_str(&text);
        *filled_column = column;
    }
    // Short lines get commas at their end, so that all lines have the same number of fields.
    let rightmost_column = lines.iter().map(|&(_, last_column)| last_column).max().unwrap_or(0);
    Ok(lines
        .into_iter()
        .map(|(line, filled_column)| {
            line + &",".repeat((rightmost_column - filled_column) as usize) + "\n"
        })
        .collect())
}

/// A cell as one field of CSV.
fn text_of(value: &DataRef) -> String {
    let quoted =
        |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r'], " "));
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(flag) => u8::from(*flag).to_string(),
        DataRef::SharedString(text) => quoted(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            quoted(text)
        }
        DataRef::Error(error) => quoted(&error.to_string()),
        // Excel counts in days, so a value below 1 is a time of day without a date.
        DataRef::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            let millis = (time.as_f64() * MILLISECONDS_PER_DAY).round() as u64;
            let (minutes, millis) = (millis / 60_000, millis % 60_000);
            format!("{}:{}:{}.{:03}", minutes / 60, minutes % 60, millis / 1000, millis % 1000)
        }
        DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, 0) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, milli) => {
                format!("{year}-{month:02}-{day:02} {hour}:{minute}:{second}.{milli:03}")
            }
        },
    }
}
