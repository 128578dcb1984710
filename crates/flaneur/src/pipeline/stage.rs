//! The stages of a pipeline, as its file declares them.

use crate::commands::Stage;

/// One `[[stage]]` table of a pipeline file.
pub(super) struct PipelineStage {
    /// The words of the command, such as `sim run`.
    pub command_name: String,
    /// The line of the pipeline file on which the table starts.
    pub line: u64,
    /// The name of the output as it is written, with its variables not yet filled in.
    pub output: String,
    /// There is always at least one run. If `output` has variables, there is one run for each
    /// combination of their values.
    pub runs: Vec<StageRun>,
}

/// One run of a stage: its command, with one value for each variable in the name of its output.
pub(super) struct StageRun {
    /// The name of each of those variables, and its label, which is its value as text.
    pub variables: Vec<(String, String)>,
    pub command: Box<dyn Stage>,
}

impl PipelineStage {
    /// Whether the name of the output has a variable. All runs have the same variables.
    pub fn is_swept(&self) -> bool {
        !self.runs[0].variables.is_empty()
    }

    /// Whether the name of the output has this variable.
    pub fn sweeps(&self, variable: &str) -> bool {
        self.runs[0].variables.iter().any(|(name, _)| name == variable)
    }
}
