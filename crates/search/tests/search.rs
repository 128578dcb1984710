//! Searches on functions whose minimum is known.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use flaneur_base::Error;
use flaneur_search::{
    Algorithm, Budget, Climb, Journal, Measured, Minimiser, Minimum, ValueBounds,
};

const BOUNDS: ValueBounds = ValueBounds { low: -2.0, high: 3.0, is_whole: false };
const CLIMB: Climb = Climb { step: 0.01, rounds: 20, threshold: 1e-3 };

fn search(method: Algorithm, evaluations: f64) -> Minimiser {
    Minimiser {
        method,
        restarts: 0,
        screens: false,
        budget: Budget { evaluations, seconds: f64::INFINITY },
        seed: 1,
    }
}

fn run(search: Minimiser, function: fn(&[f64]) -> f64, start: &[f64]) -> Minimum {
    let measure = |values: &[f64]| Ok(Measured { error: function(values), seconds: 1.0 });
    search.minimise(&measure, &vec![BOUNDS; start.len()], start).unwrap()
}

fn rosenbrock(x: &[f64]) -> f64 {
    100.0 * (x[1] - x[0] * x[0]).powi(2) + (1.0 - x[0]).powi(2)
}

#[test]
fn cma_es_follows_a_curved_valley_and_finds_a_least_value_on_a_bound() {
    let found = run(search(Algorithm::Evolve(0.2), 1000.0), rosenbrock, &[-1.2, 1.0]);
    assert!(found.best.error < 1e-3 && found.ending == "it converged", "{:?}", found.best);
    let found = run(search(Algorithm::Evolve(0.2), 300.0), |x| x[0], &[1.0]);
    assert!(
        found.best.error < -1.99
            && found.history.iter().all(|evaluation| evaluation.values[0] >= -2.0)
    );
}

#[test]
fn the_screen_leaves_alone_what_does_not_matter_even_in_chaos() {
    // The third value only stirs up noise, and the fourth does nothing.
    let function = |x: &[f64]| {
        (x[0] - 1.0).abs() + 0.3 * (x[1] + 1.0).abs() + 0.01 * (1e5 * (x[0] + x[2])).sin()
    };
    for seed in 0..20 {
        let found = run(
            Minimiser { screens: true, seed, restarts: 1, ..search(Algorithm::Evolve(0.2), 400.0) },
            function,
            &[2.5; 4],
        );
        assert_eq!(found.screen.unwrap().matters, [true, true, false, false]);
        assert!(
            found.best.values[2..] == [2.5; 2]
                && found.best.error < 0.03
                && found.evaluations <= 400
        );
    }
}

#[test]
fn the_climb_stops_by_each_of_its_three_rules() {
    let climb = |function, start| run(search(Algorithm::Climb(CLIMB), 1e3), function, &[start]);
    let far = climb(|x| x[0], 2.0);
    assert!(
        far.ending == "the rounds are over"
            && (far.best.error - 2.0 * 0.99f64.powi(20)).abs() < 2e-3
    );
    // A step of one part in a hundred cannot move a zero.
    assert_eq!(climb(|x| x[0], 0.0).ending, "a round changed no parameter");
    assert_eq!(climb(|x| 100.0 + x[0], 2.0).ending, "a round gained less than the threshold");
}

#[test]
fn restarts_get_out_of_a_local_dip() {
    let two_dips = |x: &[f64]| ((x[0] + 1.0).abs() + 1.0).min((x[0] - 2.0).abs());
    let once = search(Algorithm::Climb(Climb { step: 0.1, ..CLIMB }), 400.0);
    assert_eq!(run(once, two_dips, &[-1.0]).best.error, 1.0);
    assert!(run(Minimiser { restarts: 5, ..once }, two_dips, &[-1.0]).best.error < 0.15);
}

#[test]
fn a_budget_in_time_ends_the_search() {
    let budget = Budget { evaluations: f64::INFINITY, seconds: 30.0 };
    let found =
        run(Minimiser { budget, ..search(Algorithm::Evolve(0.2), 0.0) }, rosenbrock, &[0.0, 0.0]);
    assert!((30..=38).contains(&found.evaluations), "{}", found.evaluations);
}

#[test]
fn a_search_that_is_cut_off_goes_on_to_the_same_end() {
    let (folder, calls) = (tempfile::tempdir().unwrap(), AtomicUsize::new(0));
    let attempt = |name: &str, study: &str, most_calls: usize| {
        let journal = Journal::open(&folder.path().join(name), study.into())?;
        calls.store(0, Relaxed);
        let measure = |values: &[f64]| match calls.fetch_add(1, Relaxed) < most_calls {
            true => Ok(rosenbrock(values)),
            false => Err(Error::new("cut off", "")),
        };
        let function = |values: &[f64]| journal.get_or("fit", values, || measure(values));
        search(Algorithm::Evolve(0.2), 100.0).minimise(&function, &[BOUNDS; 2], &[0.0, 0.0])
    };
    let whole = attempt("a", "one", 100).unwrap();
    assert!(attempt("b", "one", 45).is_err());
    let bytes = std::fs::read(folder.path().join("b")).unwrap();
    std::fs::write(folder.path().join("b"), &bytes[..bytes.len() - 9]).unwrap();
    assert_eq!(attempt("b", "one", 100).unwrap(), whole);
    assert_eq!(calls.load(Relaxed), whole.evaluations - 44);
    assert!(attempt("b", "one", 0).is_ok() && attempt("b", "another", 0).is_err());

    std::fs::write(folder.path().join("c"), "my notes").unwrap();
    assert!(attempt("c", "one", 100).unwrap_err().cause().contains("not a journal"));
    assert_eq!(std::fs::read(folder.path().join("c")).unwrap(), b"my notes");
}
