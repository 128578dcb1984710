//! Draws one decision of the learned model: what the walker sensed, and how the library chose a
//! velocity.

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use maud::{Markup, PreEscaped, html};

use crate::Figure;
use crate::axes::{Axes, WIDTH};
use crate::charts::colour;
use crate::figure::{KeyLine, LINE_LENGTH};
use crate::page::{notes, page};
use crate::plans::solid_path;
use crate::shorten::shortened;

/// The radius with which people are drawn, in metres.
const BODY_RADIUS: f64 = 0.15;
/// A line from each person shows how far they go in this many seconds.
const LOOK_AHEAD: f64 = 0.5;
/// The figure of the floor reaches this many metres further than the walker senses.
const VIEW_MARGIN: f64 = 0.3;
/// The figure of velocities spans at least this many m/s.
const LEAST_VELOCITY_RANGE: f64 = 0.2;

/// What a walker senses, on the floor.
#[derive(Debug)]
pub struct Sensed<'a> {
    /// Text that names the file of tracks, and says whether they are simulated.
    pub source: String,
    pub floor: &'a Floor,
    /// The walker's recent positions. The last one is where the walker is.
    pub trail: &'a [Vec2],
    pub to_target: Vec2,
    /// The distance up to which people are sensed.
    pub reach: f64,
    /// Each is a vector from the walker to a wall, or to the limit of sight.
    pub sight_lines: Vec<Vec2>,
    /// The position and velocity of each other person, and whether the walker senses them.
    pub others: Vec<(Vec2, Vec2, bool)>,
    /// The name and value of each feature that was sensed.
    pub values: Vec<(String, f32)>,
}

/// How a library came to one decision. In all velocities, x points towards the target.
#[derive(Debug)]
pub struct DecisionDetails {
    /// The samples that are most like this moment, the nearest first.
    pub found: Vec<Similar>,
    pub chosen_cluster: usize,
    /// Whether `estimate` comes from a regression. Otherwise it is the cluster's mean.
    pub is_regressed: bool,
    /// The walker's velocity before the decision.
    pub before: Vec2,
    /// The velocity that the chosen cluster suggests.
    pub estimate: Vec2,
    /// The velocity that the model decided on.
    pub decided: Vec2,
    /// The velocity of the track's next step.
    pub taken: Vec2,
}

/// A sample of the library that is like the moment of the decision.
#[derive(Debug)]
pub struct Similar {
    pub velocity: Vec2,
    /// Its distance from that moment, on a scale where 1 is far.
    pub novelty: f64,
    pub cluster: usize,
}

/// Returns the HTML page of one decision: `text`, the three figures, and every sensed number.
pub fn decision_page(
    title: &str,
    text: &str,
    (sensed, decision): (&Sensed, &DecisionDetails),
    note_texts: &[String],
) -> String {
    let body = html! {
        @for line in text.lines() { p { (line) } }
        (notes(note_texts))
        .row { @for figure in figures(sensed, decision) { (figure.in_page("")) } }
        p.hint {
            "The moment is sensed anew from the tracks. The track's next step differs from the "
            "decision by the guard and by random draws or, for a recorded person, by the model's error."
        }
        details {
            summary { "Every number that was sensed" }
            table { @for (name, value) in &sensed.values {
                tr { th { (name) } td { (format!("{value:.3}")) } }
            } }
        }
    };
    page(&format!("The decision of {title}"), body)
}

/// Returns an SVG file that has the three figures of a decision side by side.
pub fn decision_svg(title: &str, sensed: &Sensed, decision: &DecisionDetails) -> String {
    let mut figures = figures(sensed, decision);
    let [plan, ..] = &mut figures;
    plan.title = format!("Sensed by {title}");
    let width = 3.0 * WIDTH;
    let height = figures.iter().map(Figure::file_height).fold(0.0, f64::max);
    html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) } {
            rect.paper width=(width) height=(height) {}
            @for (column, figure) in (0..).zip(&figures) {
                g transform={ "translate(" (f64::from(column) * WIDTH) " 0)" } { (PreEscaped(figure.to_svg())) }
            }
        }
    }
    .into_string()
}

fn figures(sensed: &Sensed, decision: &DecisionDetails) -> [Figure; 3] {
    [sensed.plan(), decision.velocity_chart(), decision.distance_chart()]
}

/// Draws a dot of diameter `size`, as a very short line with round ends.
fn dot(axes: &Axes, at: Vec2, class: &str, size: f64) -> Markup {
    html! { path.stroke.(class) stroke-width=(format!("{size:.1}")) d={ (axes.path([at], 0.0)) "h.1" } {} }
}

impl Sensed<'_> {
    /// Draws the floor around the walker, with the people and the walls that the walker senses.
    fn plan(&self) -> Figure {
        let here = self.trail[self.trail.len() - 1];
        let furthest_sensed =
            self.sight_lines.iter().map(|line| line.length()).fold(self.reach, f64::max);
        let half_width = furthest_sensed + VIEW_MARGIN;
        let view = (here - half_width, here + half_width);
        let axes = Axes::plan(view);
        let size = axes.size().ceil();
        let centre = axes.place(here);
        let units_per_metre = size.x / (2.0 * half_width);
        let line = |from: Vec2, direction: Vec2| axes.path([from, from + direction], 0.0);
        let in_view = self
            .others
            .iter()
            .filter(|&&(position, ..)| (position - here).abs().max_element() < half_width + 1.0);
        let content = html! {
            rect.ground width=(size.x) height=(size.y) {}
            circle.fill.s5 opacity="0.08" cx=(centre.x) cy=(centre.y) r=(self.reach * units_per_metre) {}
            path.solid d=(solid_path(self.floor, view, &axes)) {}
            @for &direction in &self.sight_lines { path.stroke.s4 opacity="0.6" d=(line(here, direction)) {} }
            @for &(position, velocity, is_sensed) in in_view {
                @let class = if is_sensed { "s5" } else { "faint" };
                (dot(&axes, position, class, 2.0 * BODY_RADIUS * units_per_metre))
                path.stroke.(class) stroke-width="1.5" d=(line(position, velocity * LOOK_AHEAD)) {}
            }
            path.stroke.ink stroke-width="1.5" d=(axes.path(self.trail.iter().copied(), 1.0)) {}
            path.stroke.ink stroke-dasharray="5 4" d=(line(here, self.to_target.clamp_length_max(2.0 * half_width))) {}
            (dot(&axes, here, "ink", 2.0 * BODY_RADIUS * units_per_metre))
        };
        let key = vec![
            KeyLine::plain(shortened(&self.source, LINE_LENGTH)),
            KeyLine::coloured("ink", "the walker, its trail, and its aim (dashed)"),
            KeyLine::coloured("s5", "people sensed, with half a second's walk"),
            KeyLine::coloured("faint", "people out of reach or behind a wall"),
            KeyLine::coloured("s4", "lines of sight to walls"),
        ];
        let (name, title) = ("sensed".into(), "What it senses".into());
        Figure { name, title, key, height: axes.height(), body: axes.draw_around(content) }
    }
}

impl DecisionDetails {
    /// Returns the number of samples in each cluster. Some clusters may be empty.
    pub fn sizes(&self) -> Vec<usize> {
        let count = self.found.iter().map(|sample| sample.cluster + 1).max().unwrap_or(0);
        (0..count)
            .map(|cluster| self.found.iter().filter(|sample| sample.cluster == cluster).count())
            .collect()
    }

    /// Returns a line of the key for each cluster that has samples.
    fn cluster_key(&self) -> impl Iterator<Item = KeyLine> {
        self.sizes().into_iter().enumerate().filter(|&(_, size)| size > 0).map(|(cluster, size)| {
            let which = if cluster == self.chosen_cluster { "the chosen" } else { "another" };
            KeyLine::coloured(colour(cluster), format!("{which} cluster, of {size}"))
        })
    }

    /// Draws the velocities of the samples, coloured by cluster, with the decision among them.
    fn velocity_chart(&self) -> Figure {
        let marks = [self.before, self.estimate, self.decided, self.taken];
        let velocities = self.found.iter().map(|sample| sample.velocity).chain(marks);
        let (low, high) = velocities.fold((self.before, self.before), |(low, high), velocity| {
            (low.min(velocity), high.max(velocity))
        });
        // The view is a square that is a tenth wider than the velocities need.
        let middle = 0.5 * (low + high);
        let half_width = 0.55 * (high - low).max_element().max(LEAST_VELOCITY_RANGE);
        let axes = Axes::plan((middle - half_width, middle + half_width))
            .labelled(["towards the target, m/s", "to the left, m/s"]);
        let ring = |at: Vec2, class: &str, radius: f64| {
            let at = axes.place(at);
            html! { circle.stroke.(class) stroke-width="2.5" cx=(at.x) cy=(at.y) r=(radius) {} }
        };
        let content = html! {
            g opacity="0.7" { @for sample in &self.found { (dot(&axes, sample.velocity, &colour(sample.cluster), 7.0)) } }
            path.stroke.ink stroke-width="2" d=(axes.path([self.before, self.decided], 0.0)) {}
            (ring(self.estimate, "s3", 7.0))
            (ring(self.taken, "s7", 10.0))
            (dot(&axes, self.decided, "ink", 11.0))
        };
        let mark_lines = [
            KeyLine::coloured(
                "s3",
                if self.is_regressed { "its regression (ring)" } else { "its mean (ring)" },
            ),
            KeyLine::coloured("ink", "the decision, with a line from the present velocity"),
            KeyLine::coloured("s7", "the track's next step (ring)"),
        ];
        let (name, title) = ("actions".into(), "What the samples found would do".into());
        let key = self.cluster_key().chain(mark_lines).collect();
        Figure { name, title, key, height: axes.height(), body: axes.draw_around(content) }
    }

    /// Draws how much each sample differs from the moment of the decision, the most similar first.
    fn distance_chart(&self) -> Figure {
        let end = self.found.len() as f64 + 1.0;
        let top = 1.1 * self.found.iter().map(|sample| sample.novelty).fold(1.0, f64::max);
        let axes =
            Axes::chart((0.0, end), (0.0, top), ["sample, nearest first", "distance (1 is far)"]);
        let content = html! {
            path.stroke.ink stroke-dasharray="5 4" d=(axes.path([Vec2::Y, Vec2::new(end, 1.0)], 0.0)) {}
            @for (rank, sample) in (1..).zip(&self.found) {
                (dot(&axes, Vec2::new(f64::from(rank), sample.novelty), &colour(sample.cluster), 5.0))
            }
        };
        let limit = KeyLine::coloured("ink", "with no sample below this, the model extrapolates");
        let (name, title) = ("distances".into(), "How unlike this moment they are".into());
        let key = self.cluster_key().chain([limit]).collect();
        Figure { name, title, key, height: axes.height(), body: axes.draw_around(content) }
    }
}
