//! What a command has to say when it is done.

use std::fmt;

use flaneur_base::Spelling;
use serde::Serialize;
use serde_json::Value;

/// What a command did: words for people, and figures for programs.
#[derive(Debug, Clone)]
pub struct Summary {
    pub(crate) text: String,
    pub(crate) notes: Vec<String>,
    pub(crate) figures: Value,
}

impl Summary {
    /// Rewrites each `<<name>>` in the text and the notes as the flag `--name`. It also adds the
    /// notes to the figures, under `notes`.
    pub(crate) fn new(text: String, notes: Vec<String>, figures: impl Serialize) -> Self {
        let text = Spelling::Flag.apply(&text);
        let notes = Vec::from_iter(notes.iter().map(|note| Spelling::Flag.apply(note)));
        let mut figures = serde_json::json!(figures);
        figures["notes"] = notes.clone().into();
        Self { text, notes, figures }
    }

    /// What was skipped, assumed or left undone.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// One figure by its path in the JSON, such as `errors.path` or `stages.0.rows`.
    pub fn number(&self, path: &str) -> Option<f64> {
        self.figures.pointer(&format!("/{}", path.replace('.', "/")))?.as_f64()
    }

    /// All figures as a JSON object.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", self.figures)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
