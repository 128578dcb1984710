//! The cases, one in each file. The first three are tests 1, 6 and 9 of the RiMEA guideline (2016).

mod corner;
mod counterflow;
mod density;
mod doors;
mod pace;
mod queue;
mod shared;
mod width;

use flaneur_base::{Error, Result, quote};

use super::case::VerificationCase;

/// Every case, in the order in which results are shown.
pub const CASES: &[VerificationCase] = &[
    pace::CASE,
    corner::CASE,
    doors::CASE,
    width::CASE,
    density::CASE,
    counterflow::CASE,
    queue::CASE,
];

/// The case with this name.
pub fn find_case(name: &str) -> Result<VerificationCase> {
    CASES.iter().find(|case| case.name == name).copied().ok_or_else(|| {
        let names = Vec::from_iter(CASES.iter().map(|case| case.name)).join(", ");
        Error::new(format!("there is no case {}", quote(name)), format!("use one of {names}"))
    })
}
