//! Position along one axis against time. Such a chart makes queues and waves visible.

use flaneur_base::Vec2;
use flaneur_tracks::Track;
use maud::html;

use crate::axes::Axes;
use crate::figure::{KeyLine, LINE_LENGTH};
use crate::{Exhibit, Figure};

/// The chart shows the busiest period of this length.
const SHOWN_SECONDS: f64 = 60.0;
const MOST_TRACKS: usize = 300;

/// Draws one chart for each set, along the axis on which the reference moves most.
pub(crate) fn space_time(exhibit: &Exhibit) -> Vec<Figure> {
    let displacement = |track: &Track| track.last_point() - track.points[0];
    let total: Vec2 =
        exhibit.sets[0].tracks.tracks.iter().map(|track| displacement(track).abs()).sum();
    let (axis, axis_name) = if total.x >= total.y { (0, "x") } else { (1, "y") };
    let (start, end) = exhibit.busiest_period(SHOWN_SECONDS);
    let (view_low, view_high) = exhibit.view;
    let y_range = (view_low[axis], view_high[axis]);
    let axes =
        Axes::chart((start, end), y_range, [&exhibit.time_label(), &format!("{axis_name}, m")]);
    let chart = |index: usize| {
        let (set, time_origin) = (&exhibit.sets[index], exhibit.time_origins[index]);
        let is_shown =
            |track: &&Track| track.start() - time_origin < end && track.end() - time_origin > start;
        let tracks: Vec<_> = set.tracks.tracks.iter().filter(is_shown).collect();
        let stride = tracks.len().div_ceil(MOST_TRACKS).max(1);
        // A stretch is a period in which a track has no gap.
        let track_path = |track: &Track| -> String {
            let draw_stretch = |(first, last): (f64, f64)| {
                // One second more is drawn, so that the line reaches the edge of the chart.
                let first_row = track.row_at(first.max(start + time_origin));
                let last_row = track.row_at(last.min(end + time_origin + 1.0));
                let rows = first_row..=last_row;
                let point =
                    |row: usize| Vec2::new(track.times[row] - time_origin, track.points[row][axis]);
                axes.path(rows.map(point), 3.0)
            };
            let stretches = track.unbroken().into_iter();
            stretches.filter(|&(_, last)| last >= start + time_origin).map(draw_stretch).collect()
        };
        // The classes `h0` and `h4` are the colours of two opposite headings.
        let content = html! { g stroke-width="0.8" opacity="0.8" { @for track in tracks.iter().step_by(stride) {
            path.stroke.(if displacement(track)[axis] >= 0.0 { "h0" } else { "h4" }) d=(track_path(track)) {}
        } } };
        let mut key = vec![KeyLine::plain(set.short_label(LINE_LENGTH))];
        key.extend(
            [("h0", "+"), ("h4", "−")]
                .map(|(class, sign)| KeyLine::coloured(class, format!("to {sign}{axis_name}"))),
        );
        if stride > 1 {
            key.push(KeyLine::plain(format!("One track in {stride} is drawn.")));
        }
        let (name, title) = (format!("space-time-{index}"), "Space and time".into());
        Figure { name, title, key, height: axes.height(), body: axes.draw_around(content) }
    };
    (0..exhibit.sets.len()).map(chart).collect()
}
