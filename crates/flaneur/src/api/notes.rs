//! Notes as the typed interface words them.

use flaneur_base::Spelling;

/// Rewrites each `<<name>>` in the notes as the name of a setting, and not as a flag.
pub(super) fn spelled(notes: Vec<String>) -> Vec<String> {
    notes.iter().map(|note| Spelling::Key.apply(note)).collect()
}
