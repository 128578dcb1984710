//! Keeps a user's text from running as a formula when a CSV file is opened in a spreadsheet.

use std::borrow::Cow;

fn is_formula(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// One CSV field that reads back as `text`.
pub fn escape(text: &str) -> Cow<'_, str> {
    let text = if is_formula(text) { format!("'{text}").into() } else { Cow::from(text) };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) || text.starts_with('#') {
        return format!("\"{}\"", text.replace('"', "\"\"")).into();
    }
    text
}

/// Reverses [`escape`] for a field whose CSV quotes have been removed already.
pub(crate) fn unescape(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(text)
}
