//! A decision allocates nothing. This has a binary of its own, since it replaces the allocator.
#![allow(unsafe_code)]

mod common;

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering};

use flaneur_base::Vec2;
use flaneur_continuous::Model;

static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.fetch_add(1, Ordering::Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn thousands_more_decisions_allocate_next_to_nothing_more() {
    let floor = common::floor("POLYGON ((-99 -30, 199 -30, 199 38, -99 38, -99 -30))");
    let walker = |id: i64| {
        let from = Vec2::new((id / 5) as f64 * 2.0, (id % 5) as f64 + 2.0);
        common::arrival(id, 0.0, from, from + Vec2::X * if id % 2 == 0 { 90.0 } else { -90.0 })
    };
    let arrivals = Vec::from_iter((0..100).map(walker));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for model in Model::ALL {
        let [short, long] = [10.0, 30.0].map(|duration| {
            let mut engine =
                common::engine(&floor, &arrivals, common::models(model), 1, Some(duration));
            let (before, mut rows) = (ALLOCATIONS.load(Ordering::Relaxed), Vec::new());
            pool.install(|| {
                while engine.ending().is_none() {
                    engine.step().unwrap();
                    engine.take_rows(&mut rows);
                }
            });
            assert_eq!(engine.agents().len(), 100);
            ALLOCATIONS.load(Ordering::Relaxed) - before
        });
        // Working memory may still grow to its final size.
        assert!(long <= short + 5, "{model:?}: {short} and {long}");
    }
}
