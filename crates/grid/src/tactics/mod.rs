//! Where a visitor goes next, and by which route.

mod errands;
mod links;
mod queues;
mod route;
mod stops;
