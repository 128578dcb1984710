//! An Excel workbook. Its sheet is read as the CSV that it would be saved as, with all digits.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use calamine::{DataRef, Reader, Xlsx, XlsxError};
use flaneur_base::{Error, Result, quote, quoted_list};

use super::delimited;
use crate::input::TextStream;
use crate::read::reading::Reading;
use crate::text::Table;
use flaneur_base::guarded;

const FORMAT: &str = "xlsx";
/// Excel's own limit.
const MAX_ROWS: u32 = 1 << 20;
/// Cells further right are not read.
const MAX_COLUMNS: u32 = 1000;
const MAX_BYTES: usize = 1 << 30;

pub(in crate::read) fn read(path: &Path, reading: &mut Reading) -> Result<()> {
    let file = BufReader::new(File::open(path).map_err(|e| Error::opening(path, &e))?);
    let mut book = guarded(FORMAT, || Xlsx::new(file))
        .map_err(|e| e.or_else("unpack it, if it is a zip archive"))?;
    let (all, wanted) = (book.sheet_names(), reading.hints.sheet.as_ref());
    if let Some(name) = wanted.filter(|name| !all.contains(name)) {
        let remedy = format!("give --sheet one of {}", quoted_list(&all));
        return Err(Error::new(format!("there is no sheet {}", quote(name)), remedy));
    }
    let mut tables = Vec::new();
    for name in all.iter().filter(|name| wanted.is_none_or(|wanted| wanted == *name)) {
        let text = guarded(FORMAT, || as_csv(&mut book, name))?;
        let table = TextStream::of_text(text)
            .ok()
            .and_then(|text| Table::find(text, &reading.hints.columns));
        tables.extend(table.map(|table| (name, table)));
    }
    if tables.iter().any(|(_, table)| table.has_known_header()) {
        tables.retain(|(_, table)| table.has_known_header());
    }
    if tables.len() > 1 {
        let cause =
            format!("the sheets {} all hold tables", quoted_list(tables.iter().map(|t| t.0)));
        return Err(Error::new(cause, "pick one with --sheet"));
    }
    let (name, mut table) = tables.pop().ok_or_else(|| {
        Error::new("no sheet holds a table", "give one the columns id, t, x and y")
    })?;
    reading.note_all(
        (all.len() > 1 && wanted.is_none())
            .then(|| format!("only the sheet {} was read", quote(name))),
    );
    table.head.is_typed = true;
    delimited::read(table, Some(FORMAT), reading)
}

/// Each row of the sheet is the line of that number.
fn as_csv(book: &mut Xlsx<BufReader<File>>, name: &str) -> std::result::Result<String, XlsxError> {
    let mut cells = match book.worksheet_cells_reader(name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(String::new()),
        cells => cells?,
    };
    let (mut lines, mut bytes) = (Vec::<(String, u32)>::new(), 0);
    while let Some(cell) = cells.next_cell()? {
        let ((row, column), text) = (cell.get_position(), text_of(cell.get_value()));
        if column >= MAX_COLUMNS || text.is_empty() {
            continue;
        }
        bytes += text.len() + 1;
        if row >= MAX_ROWS || bytes > MAX_BYTES {
            return Err(XlsxError::Unexpected("the sheet is larger than Excel allows"));
        }
        lines.resize(lines.len().max(row as usize + 1), Default::default());
        let (line, last) = &mut lines[row as usize];
        if column < *last || column == *last && !line.is_empty() {
            return Err(XlsxError::Unexpected("its cells are out of order"));
        }
        *line += &(",".repeat((column - *last) as usize) + &text);
        *last = column;
    }
    let width = lines.iter().map(|line| line.1).max().unwrap_or(0);
    Ok(lines
        .into_iter()
        .map(|(line, last)| line + &",".repeat((width - last) as usize) + "\n")
        .collect())
}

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
        DataRef::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            let millis = (time.as_f64() * 86_400_000.0).round() as u64;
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
