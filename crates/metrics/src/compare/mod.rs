//! What the measures use to compare two sets: samples in blocks, distances, intervals and grades.

pub(crate) mod bootstrap;
pub(crate) mod distribution;
pub(crate) mod gain;
pub(crate) mod measure;
pub(crate) mod method;
pub(crate) mod objective;
pub(crate) mod observations;
pub(crate) mod options;
pub(crate) mod pair;
pub(crate) mod replay;
pub(crate) mod sample;
pub(crate) mod score;
pub(crate) mod star;
