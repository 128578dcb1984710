//! Tables of numbers between spaces or tabs, with `#` comments.

use flaneur_base::{Error, Result};

use super::{number, wrong_width};

/// The lines that hold data, with their numbers.
pub(crate) fn numeric_lines(content: &str) -> impl Iterator<Item = (u32, &str)> {
    let holds_data =
        |(_, line): &(u32, &str)| !line.trim().is_empty() && !line.trim().starts_with('#');
    (1..).zip(content.split_inclusive('\n')).filter(holds_data)
}

/// Calls `visit` with each row's line and first `N` numbers. All rows must be equally wide.
pub(crate) fn for_each_numeric_row<const N: usize>(
    content: &str,
    names: [&str; N],
    mut visit: impl FnMut(u32, [f64; N]) -> Result<()>,
) -> Result<()> {
    let mut width = None;
    for (line, text) in numeric_lines(content) {
        let mut row = || {
            let found = text.split_whitespace().count();
            let expected = *width.get_or_insert(found.max(N));
            if found != expected {
                return Err(wrong_width(found, expected, !text.ends_with('\n')));
            }
            let mut values = [0.0; N];
            for ((value, field), name) in values.iter_mut().zip(text.split_whitespace()).zip(names)
            {
                *value = number(field, name)?;
            }
            visit(line, values)
        };
        row().map_err(|e| e.at_line(line.into()))?;
    }
    Ok(())
}

/// An id or a frame, which some files write as `7.8e+02`.
pub(crate) fn whole_number(value: f64, name: &str) -> Result<i64> {
    if value.fract() == 0.0 && value.abs() < 2f64.powi(53) {
        return Ok(value as i64);
    }
    let remedy = "check the order of the columns, or save the file as CSV with a header";
    Err(Error::new(format!("the {name} is {value}, which is not a whole number"), remedy))
}
