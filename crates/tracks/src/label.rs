//! What a row says of someone beside where they are.

/// The gait of those who go nowhere.
pub const STAND: &str = "stand";
/// About where people break into a run, in m/s.
pub const RUNNING_SPEED: f64 = 2.2;
/// The most different labels in a table. Three more places are kept for gaits found from speeds.
pub const MAX_LABELS: usize = 250;

/// An empty text says nothing.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Label {
    pub gait: String,
    /// Of a scenario's behaviour.
    pub state: String,
    /// Of a scenario's people.
    pub kind: String,
}

impl Label {
    pub const COLUMNS: [&str; 3] = ["gait", "state", "kind"];

    pub fn gait(name: &str) -> Self {
        Self { gait: name.into(), ..Self::default() }
    }

    /// In the order of the columns.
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
