//! End to end: the real binary, in scratch folders.

mod bad_input;
mod ingest;
mod main_job;
mod pipelines;
mod real_cameras;
mod real_data;
mod scratch;
mod stored_files;
