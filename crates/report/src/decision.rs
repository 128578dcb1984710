//! One decision of the learned model, drawn.

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use maud::{Markup, PreEscaped, html};

use crate::Figure;
use crate::axes::{Axes, WIDTH};
use crate::charts::colour;
use crate::figure::LINE_LENGTH;
use crate::page::{notes, page};
use crate::plans::solid;
use crate::scene::shortened;

/// The radius with which people are drawn, in metres.
const BODY: f64 = 0.15;
/// Their lines show how far they go in this many seconds.
const STRIDE: f64 = 0.5;

/// What a walker senses, on the floor.
#[derive(Debug)]
pub struct Sensed<'a> {
    /// The file of tracks, and whether it is simulated.
    pub source: String,
    pub floor: &'a Floor,
    /// It ends at the walker.
    pub trail: &'a [Vec2],
    pub to_target: Vec2,
    /// How far people are sensed.
    pub reach: f64,
    /// From the walker to a wall, or to the end of its sight.
    pub sight_lines: Vec<Vec2>,
    /// Each one's position and velocity, and whether they are sensed.
    pub others: Vec<(Vec2, Vec2, bool)>,
    pub values: Vec<(String, f32)>,
}

/// What a library makes of it. Velocities have x towards the target.
#[derive(Debug)]
pub struct Choice {
    /// The nearest first.
    pub found: Vec<Similar>,
    pub chosen_cluster: usize,
    pub is_regressed: bool,
    pub before: Vec2,
    pub estimate: Vec2,
    pub decided: Vec2,
    pub taken: Vec2,
}

#[derive(Debug)]
pub struct Similar {
    pub velocity: Vec2,
    pub novelty: f64,
    pub cluster: usize,
}

pub fn decision_page(
    title: &str,
    text: &str,
    (sensed, choice): (&Sensed, &Choice),
    said: &[String],
) -> String {
    let body = html! {
        @for line in text.lines() { p { (line) } }
        (notes(said))
        .row { @for figure in figures(sensed, choice) { (figure.in_page("")) } }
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

/// The figures side by side.
pub fn decision_svg(title: &str, sensed: &Sensed, choice: &Choice) -> String {
    let mut figures = figures(sensed, choice);
    figures[0].title = format!("Sensed by {title}");
    let (width, height) =
        (3.0 * WIDTH, figures.iter().map(Figure::file_height).fold(0.0, f64::max));
    html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) viewBox={ "0 0 " (width) " " (height) } {
            rect.paper width=(width) height=(height) {}
            @for (place, figure) in (0..).zip(&figures) {
                g transform={ "translate(" (f64::from(place) * WIDTH) " 0)" } { (PreEscaped(figure.to_svg())) }
            }
        }
    }
    .into_string()
}

fn figures(sensed: &Sensed, choice: &Choice) -> [Figure; 3] {
    [sensed.plan(), choice.actions(), choice.distances()]
}

fn dot(axes: &Axes, at: Vec2, class: &str, size: f64) -> Markup {
    html! { path.stroke.(class) stroke-width=(format!("{size:.1}")) d={ (axes.path([at], 0.0)) "h.1" } {} }
}

fn keyed(class: &str, label: &str) -> (Option<String>, String) {
    (Some(class.into()), label.into())
}

impl Sensed<'_> {
    fn plan(&self) -> Figure {
        let here = self.trail[self.trail.len() - 1];
        let half = self.sight_lines.iter().map(|own| own.length()).fold(self.reach, f64::max) + 0.3;
        let view = (here - half, here + half);
        let axes = Axes::plan(view);
        let (size, centre) = (axes.size().ceil(), axes.place(here));
        let metre = size.x / (2.0 * half);
        let line = |from: Vec2, way: Vec2| axes.path([from, from + way], 0.0);
        let in_view =
            self.others.iter().filter(|own| (own.0 - here).abs().max_element() < half + 1.0);
        let content = html! {
            rect.ground width=(size.x) height=(size.y) {}
            circle.fill.s5 opacity="0.08" cx=(centre.x) cy=(centre.y) r=(self.reach * metre) {}
            path.solid d=(solid(self.floor, view, &axes)) {}
            @for &way in &self.sight_lines { path.stroke.s4 opacity="0.6" d=(line(here, way)) {} }
            @for &(position, velocity, is_sensed) in in_view {
                @let class = if is_sensed { "s5" } else { "faint" };
                (dot(&axes, position, class, 2.0 * BODY * metre))
                path.stroke.(class) stroke-width="1.5" d=(line(position, velocity * STRIDE)) {}
            }
            path.stroke.ink stroke-width="1.5" d=(axes.path(self.trail.iter().copied(), 1.0)) {}
            path.stroke.ink stroke-dasharray="5 4" d=(line(here, self.to_target.clamp_length_max(2.0 * half))) {}
            (dot(&axes, here, "ink", 2.0 * BODY * metre))
        };
        let key = vec![
            (None, shortened(&self.source, LINE_LENGTH).to_string()),
            keyed("ink", "the walker, its trail, and its aim (dashed)"),
            keyed("s5", "people sensed, with half a second's walk"),
            keyed("faint", "people out of reach or behind a wall"),
            keyed("s4", "lines of sight to walls"),
        ];
        let (name, title) = ("sensed".into(), "What it senses".into());
        Figure { name, title, key, height: axes.height(), body: axes.around(content) }
    }
}

impl Choice {
    /// Of each cluster, some of which may be empty.
    pub fn sizes(&self) -> Vec<usize> {
        let count = self.found.iter().map(|own| own.cluster + 1).max().unwrap_or(0);
        (0..count)
            .map(|cluster| self.found.iter().filter(|own| own.cluster == cluster).count())
            .collect()
    }

    fn cluster_key(&self) -> impl Iterator<Item = (Option<String>, String)> {
        self.sizes().into_iter().enumerate().filter(|own| own.1 > 0).map(|(cluster, size)| {
            let which = if cluster == self.chosen_cluster { "the chosen" } else { "another" };
            (Some(colour(cluster)), format!("{which} cluster, of {size}"))
        })
    }

    fn actions(&self) -> Figure {
        let marks = [self.before, self.estimate, self.decided, self.taken];
        let all = self.found.iter().map(|own| own.velocity).chain(marks);
        let (low, high) =
            all.fold((self.before, self.before), |b, own| (b.0.min(own), b.1.max(own)));
        let (middle, half) = (0.5 * (low + high), 0.55 * (high - low).max_element().max(0.2));
        let axes = Axes::plan((middle - half, middle + half))
            .labelled(["towards the target, m/s", "to the left, m/s"]);
        let ring = |at: Vec2, class: &str, radius: f64| {
            let at = axes.place(at);
            html! { circle.stroke.(class) stroke-width="2.5" cx=(at.x) cy=(at.y) r=(radius) {} }
        };
        let content = html! {
            g opacity="0.7" { @for own in &self.found { (dot(&axes, own.velocity, &colour(own.cluster), 7.0)) } }
            path.stroke.ink stroke-width="2" d=(axes.path([self.before, self.decided], 0.0)) {}
            (ring(self.estimate, "s3", 7.0))
            (ring(self.taken, "s7", 10.0))
            (dot(&axes, self.decided, "ink", 11.0))
        };
        let marks = [
            keyed(
                "s3",
                if self.is_regressed { "its regression (ring)" } else { "its mean (ring)" },
            ),
            keyed("ink", "the decision, with a line from the present velocity"),
            keyed("s7", "the track's next step (ring)"),
        ];
        let (name, title) = ("actions".into(), "What the samples found would do".into());
        let key = self.cluster_key().chain(marks).collect();
        Figure { name, title, key, height: axes.height(), body: axes.around(content) }
    }

    fn distances(&self) -> Figure {
        let end = self.found.len() as f64 + 1.0;
        let top = 1.1 * self.found.iter().map(|own| own.novelty).fold(1.0, f64::max);
        let axes =
            Axes::chart((0.0, end), (0.0, top), ["sample, nearest first", "distance (1 is far)"]);
        let content = html! {
            path.stroke.ink stroke-dasharray="5 4" d=(axes.path([Vec2::Y, Vec2::new(end, 1.0)], 0.0)) {}
            @for (rank, own) in (1..).zip(&self.found) {
                (dot(&axes, Vec2::new(f64::from(rank), own.novelty), &colour(own.cluster), 5.0))
            }
        };
        let limit = keyed("ink", "with no sample below this, the model extrapolates");
        let (name, title) = ("distances".into(), "How unlike this moment they are".into());
        let key = self.cluster_key().chain([limit]).collect();
        Figure { name, title, key, height: axes.height(), body: axes.around(content) }
    }
}
