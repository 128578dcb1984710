//! What a row says about a person, beside the position.

/// The gait of a person who stands still.
pub const STAND: &str = "stand";
/// The approximate speed at which people start to run, in m/s.
pub const RUNNING_SPEED: f64 = 2.2;
/// The most different labels in a table. Three more indices are kept for gaits found from speeds.
pub const MAX_LABELS: usize = 250;

/// A gait, a state and a kind of person. Each is empty if it is not known.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Label {
    pub gait: String,
    /// The state of a scenario's behaviour that the person is in.
    pub state: String,
    /// The kind of person, as a scenario names it.
    pub kind: String,
}

impl Label {
    pub const COLUMNS: [&str; 3] = ["gait", "state", "kind"];

    pub fn gait(name: &str) -> Self {
        Self { gait: name.into(), ..Self::default() }
    }

    /// The three texts, in the order of [`Self::COLUMNS`].
    pub fn texts(&self) -> [&str; 3] {
        [&self.gait, &self.state, &self.kind]
    }

    /// The different texts of one column, in order of first use.
    pub fn distinct(labels: &[Self], column: usize) -> Vec<String> {
        let mut found = Vec::<String>::new();
        for text in labels.iter().map(|label| label.texts()[column]) {
            if !text.is_empty() && !found.iter().any(|known| known == text) {
                found.push(text.into());
            }
        }
        found
    }
}
