//! Notes as the typed interface words them.

use flaneur_base::Spelling;

/// Spells the parameters in the notes as settings, and not as flags.
pub(super) fn spelled(notes: Vec<String>) -> Vec<String> {
    notes.iter().map(|note| Spelling::Key.apply(note)).collect()
}
