//! What a case is, and how cases are run.

use flaneur_base::{Result, Vec2};
use rayon::prelude::*;

use super::finding::Finding;
use super::model_under_test::ModelUnderTest;

/// A standard scenario, with a rule that a motion model passes or fails.
#[derive(Debug, Clone, Copy)]
pub struct VerificationCase {
    pub name: &'static str,
    pub title: &'static str,
    /// What a model must do to pass.
    pub rule: &'static str,
    /// Only a case whose findings have a curve has this.
    pub(super) reference_curve: Option<fn() -> ReferenceCurve>,
    pub(super) run: fn(&ModelUnderTest) -> Result<Finding>,
}

/// The curve that real people give, to set beside the curves of the models.
#[derive(Debug, Clone)]
pub struct ReferenceCurve {
    /// What the curve is, with its source.
    pub name: &'static str,
    pub x_label: &'static str,
    pub y_label: &'static str,
    pub points: Vec<Vec2>,
}

/// How all models did in one case.
#[derive(Debug)]
pub struct CaseResult {
    pub case: VerificationCase,
    pub reference_curve: Option<ReferenceCurve>,
    /// There is one finding for each model, in the order of the models.
    pub findings: Vec<Finding>,
}

/// Runs each case with each model, and calls `on_finding` each time that a model has finished a
/// case. If a model fails a case, that is reported as a result and not as an error.
pub fn verify(
    cases: &[VerificationCase],
    models: &[ModelUnderTest],
    on_finding: &(dyn Fn() + Sync),
) -> Result<Vec<CaseResult>> {
    let run_case = |&case: &VerificationCase| -> Result<CaseResult> {
        let findings = models.par_iter().map(|model| (case.run)(model).inspect(|_| on_finding()));
        let reference_curve = case.reference_curve.map(|make_curve| make_curve());
        Ok(CaseResult { case, reference_curve, findings: findings.collect::<Result<_>>()? })
    };
    cases.par_iter().map(run_case).collect()
}
