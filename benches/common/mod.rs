//! A measure of the heap, and two simulated crowds.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct MeasuringAllocator;

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for MeasuringAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(LIVE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: MeasuringAllocator = MeasuringAllocator;

/// Returns the result of `work`, and the most megabytes that it adds to the heap.
pub fn peak_heap<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let before = LIVE.load(Relaxed);
    PEAK.store(before, Relaxed);
    (work(), (PEAK.load(Relaxed) - before) as f64 / 1e6)
}

/// A scenario with a square crowd of 0.5 people per m². Half of it walks west, and half east.
pub fn counterflow(people: f64) -> String {
    let side = (people / 0.5).sqrt();
    let (west, east, half) = (-40.0, side + 40.0, 0.5 * people);
    let walk = |x: f64| format!(r#"{{ at = "block", to = "{x}", count = {half} }}"#);
    let strip = |x: f64| format!(r#""{x}" = [{}, 0, {}, {side}]"#, x - 0.5, x + 0.5);
    format!(
        "version = 1\nduration = 20\nfloor.outline = [-41, 0, {}, {side}]\n\
         zones = {{ block = [0, 0, {side}, {side}], {}, {} }}\nsources = [{}, {}]",
        east + 1.0,
        strip(west),
        strip(east),
        walk(west),
        walk(east)
    )
}

/// A scenario with two steady, opposite streams in a hall.
pub const STREAM: &str = r#"version = 1
floor.outline = [0, 0, 30, 10]
zones = { west = [0, 0, 1, 10], east = [29, 0, 30, 10] }
sources = [{ at = "west", to = "east", per-minute = 60 }, { at = "east", to = "west", per-minute = 60 }]"#;
