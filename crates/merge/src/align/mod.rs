//! Estimates each camera's clock offset and position bias, relative to the first camera.
//!
//! A search over pairs of cameras finds them roughly. Least squares over all joins then refines them.

mod difference;
mod refine;
mod search;
mod sightings;
mod solve;
mod vote;
