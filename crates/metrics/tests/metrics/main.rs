mod comparing;
mod crowds;
mod plain_voronoi;

use flaneur_base::Vec2;
use flaneur_tracks::{Id, Source, Track, Tracks};

/// Makes a set of tracks. Each walk is a list of rows, and each row is a time, x and y.
fn table<W: IntoIterator<Item = [f64; 3]>>(walks: impl IntoIterator<Item = W>) -> Tracks {
    let track = |(id, walk): (i64, W)| {
        Track::new(Id::Number(id), walk.into_iter().map(|[t, x, y]| (t, Vec2::new(x, y))))
    };
    Tracks {
        tracks: (0..).zip(walks).map(track).collect(),
        labels: vec![],
        source: Source::Simulated,
    }
}

#[track_caller]
fn assert_near(found: impl Into<Option<f64>>, known: f64, slack: f64) {
    let found = found.into().expect("there is a value");
    assert!((found - known).abs() <= slack, "{found} is not {known}");
}
