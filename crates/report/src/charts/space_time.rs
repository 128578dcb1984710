//! Position along one axis against time, where queues and waves show.

use flaneur_base::Vec2;
use flaneur_tracks::Track;
use maud::html;

use crate::axes::Axes;
use crate::figure::LINE_LENGTH;
use crate::{Exhibit, Figure};

const SECONDS: f64 = 60.0;
const MOST_TRACKS: usize = 300;

pub(crate) fn space_time(scene: &Exhibit) -> Vec<Figure> {
    let travel = |track: &Track| track.last_point() - track.points[0];
    let total: Vec2 = scene.sides[0].tracks.tracks.iter().map(|track| travel(track).abs()).sum();
    let (axis, name) = if total.x >= total.y { (0, "x") } else { (1, "y") };
    let (start, end) = scene.busiest(SECONDS);
    let reach = (scene.view.0[axis], scene.view.1[axis]);
    let axes = Axes::chart((start, end), reach, [&scene.time_label(), &format!("{name}, m")]);
    let chart = |index: usize| {
        let (side, zero) = (&scene.sides[index], scene.zeros[index]);
        let shown = |track: &&Track| track.start() - zero < end && track.end() - zero > start;
        let tracks: Vec<_> = side.tracks.tracks.iter().filter(shown).collect();
        let every = tracks.len().div_ceil(MOST_TRACKS).max(1);
        let line = |track: &Track| -> String {
            let run = |(first, last): (f64, f64)| {
                let rows = track.row_at(first.max(start + zero))
                    ..=track.row_at(last.min(end + zero + 1.0));
                axes.path(
                    rows.map(|row| Vec2::new(track.times[row] - zero, track.points[row][axis])),
                    3.0,
                )
            };
            track.unbroken().into_iter().filter(|own| own.1 >= start + zero).map(run).collect()
        };
        let content = html! { g stroke-width="0.8" opacity="0.8" { @for track in tracks.iter().step_by(every) {
            path.stroke.(if travel(track)[axis] >= 0.0 { "h0" } else { "h4" }) d=(line(track)) {}
        } } };
        let mut key = vec![(None, side.short_label(LINE_LENGTH))];
        key.extend(
            [("h0", "+"), ("h4", "−")]
                .map(|(class, sign)| (Some(class.into()), format!("to {sign}{name}"))),
        );
        key.extend((every > 1).then(|| (None, format!("One track in {every} is drawn."))));
        let (name, title) = (format!("space-time-{index}"), "Space and time".into());
        Figure { name, title, key, height: axes.height(), body: axes.around(content) }
    };
    (0..scene.sides.len()).map(chart).collect()
}
