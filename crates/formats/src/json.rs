//! Says on which line a fault in JSON is.

use flaneur_base::Error;

/// The error for JSON that cannot be parsed. `lines_before` is the number of lines in the file
/// before that JSON.
pub(crate) fn bad_json(error: &serde_json::Error, format: &str, lines_before: usize) -> Error {
    let text = error.to_string();
    // The parser's message ends in a position. That part is removed, because the returned error
    // carries its own line number.
    let cause = text.split(" at line ").next().unwrap_or("").chars().take(200).collect::<String>();
    Error::new(
        format!("this is not whole {format}: {}", cause.escape_debug()),
        "copy or export the file again",
    )
    .at_line((lines_before + error.line().max(1)) as u64)
}
