//! End to end: the real binary, in scratch folders.

mod bad_input;
mod ingest;
mod main_job;
mod measuring;
mod pipelines;
mod real_cameras;
mod real_data;
mod reports;
mod scratch;
mod stored_files;
