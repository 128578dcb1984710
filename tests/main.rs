//! End to end: the real binary, in scratch folders.

mod bad_input;
mod calibration;
mod crowds;
mod fetching;
mod floors;
mod grid;
mod ingest;
mod layout;
mod learning;
mod main_job;
mod measuring;
mod newcomer;
mod options;
mod pipelines;
mod queues;
mod real_cameras;
mod real_data;
mod reports;
mod scenario_faults;
mod scenarios;
mod scratch;
mod stored_files;
mod studies;
mod typed;
mod verification;
mod walking;
