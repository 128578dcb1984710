//! Pictures of a grid's cells, for the player's background and for figures.

use std::fmt::Write;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flaneur_base::Vec2;
use flaneur_grid::{AttractorForm, Cell, Cells, Map, Rule};
use flaneur_tracks::Tracks;
use maud::{Markup, html};
use serde::Serialize;

use crate::Figure;
use crate::axes::Axes;

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Shade {
    /// The name of the colour in the palette.
    colour: &'static str,
    opacity: f64,
    label: String,
}

/// A picture of the grid. Each cell has the number of its shade, from 1, or 0 for no shade.
#[derive(Debug, Serialize)]
pub(crate) struct CellLayer {
    shades: Vec<Shade>,
    #[serde(serialize_with = "as_runs")]
    cells: Cells<u8>,
}

/// Writes the cells in run-length encoding, as pairs of a value and a count in Base64.
fn as_runs<S: serde::Serializer>(cells: &Cells<u8>, serializer: S) -> Result<S::Ok, S::Error> {
    // A count is one byte, so a longer run is split.
    let runs = cells.values().chunk_by(|a, b| a == b).flat_map(|run| run.chunks(255));
    let bytes = Vec::from_iter(runs.flat_map(|run| [run[0], run.len() as u8]));
    serializer.serialize_str(&BASE64_STANDARD.encode(bytes))
}

impl CellLayer {
    /// Makes a layer from the colour, opacity and label of each shade. Shades that no cell has are
    /// dropped, and the others are numbered anew.
    fn new(shades: &[(&'static str, f64, &str)], cells: Cells<u8>) -> Self {
        let to_shade = |&(colour, opacity, label): &(_, _, &str)| Shade {
            colour,
            opacity,
            label: label.into(),
        };
        // The key, which explains the shades, should list only the shades that some cell has.
        let mut is_used = [false; 256];
        cells.values().iter().for_each(|&shade| is_used[usize::from(shade)] = true);
        // The new number of a shade is the count of used shades up to it. So 0 stays 0.
        let renumber = |shade: &u8| {
            is_used[1..=usize::from(*shade)].iter().filter(|&&is_used| is_used).count() as u8
        };
        let used = shades
            .iter()
            .zip(&is_used[1..])
            .filter(|(_, is_used)| **is_used)
            .map(|(shade, _)| to_shade(shade));
        Self { shades: used.collect(), cells: cells.map(renumber) }
    }

    /// Shades cells by their movement rule.
    pub fn rules(map: &Map) -> Self {
        // Each number is a position in the list of shades below, counted from 1.
        let cells = map.tiles.map(|tile| match tile.rule {
            Rule::Wall => 0,
            _ if !tile.is_reachable() => 3,
            Rule::Ped4 => 1,
            Rule::SocialForce => 2,
        });
        Self::new(
            &[("s0", 0.4, "Ped-4"), ("s1", 0.2, "social force"), ("s7", 0.7, "sealed off")],
            cells,
        )
    }

    /// Shades the entrances, the links between storeys, and the shops, windows, benches and queues.
    pub fn zones(map: &Map) -> Self {
        let mut floor_costs = Vec::from_iter(
            map.tiles.values().iter().filter(|tile| tile.is_floor()).map(|tile| tile.cost_factor()),
        );
        let usual_cost = flaneur_base::median(&mut floor_costs).unwrap_or(1.0);
        // Each number is a position in `shades` below, counted from 1. Shade 7 marks cells that
        // attract routes, because they are clearly cheaper to walk on than usual.
        let mut cells = Cells::from_fn(map.tiles.size(), |cell| {
            let tile = &map.tiles[cell];
            match map.attractor_at(cell).map(|attractor| attractor.form) {
                _ if !tile.is_floor() => 0,
                _ if !tile.is_reachable() => 8,
                Some(AttractorForm::Shop) => 3,
                Some(AttractorForm::Window) => 4,
                Some(AttractorForm::Bench) => 5,
                Some(AttractorForm::Queue) => 6,
                None if tile.cost_factor() < 0.75 * usual_cost => 7,
                None => 0,
            }
        });
        map.entrances.iter().flat_map(|entrance| &entrance.cells).for_each(|&cell| cells[cell] = 1);
        map.links
            .iter()
            .flat_map(|link| link.landings.iter().flatten())
            .for_each(|&cell| cells[cell] = 2);
        let shades = [
            ("s2", 1.0, "entrance"),
            ("s5", 1.0, "escalator or stairs"),
            ("s0", 0.16, "shop"),
            ("s4", 0.6, "window"),
            ("s3", 1.0, "bench"),
            ("s1", 1.0, "queue"),
            ("s6", 0.25, "draws routes"),
            ("s7", 0.7, "sealed off"),
        ];
        Self::new(&shades, cells)
    }

    /// Shades cells by their visits. Each shade stands for three times as many visits as the shade
    /// before it.
    pub fn visits(counts: &Cells<u32>) -> Self {
        let most_visits = counts.values().iter().copied().max().unwrap_or(1);
        let top_power = most_visits.max(1).ilog(3);
        let labels = Vec::from_iter((0..=top_power).map(|power| format!("{}+", 3u32.pow(power))));
        // The opacity rises from 0.08 to 1, and slowly at first, so that busy cells stand out.
        let opacity =
            |power: usize| 0.08 + 0.92 * (power as f64 / f64::from(top_power.max(1))).powf(1.5);
        let shades = Vec::from_iter(
            labels.iter().enumerate().map(|(power, label)| ("s7", opacity(power), &label[..])),
        );
        // Zero has no logarithm, so a cell without visits gets no shade.
        let cells = counts.map(|count| count.checked_ilog(3).map_or(0, |power| power as u8 + 1));
        Self::new(&shades, cells)
    }

    /// Shades cells by how often the tracks enter them. Successive rows on one cell are one visit.
    pub fn visits_of(tracks: &Tracks, map: &Map) -> Self {
        let mut counts = map.tiles.map(|_| 0);
        for track in &tracks.tracks {
            let mut cells = Vec::from_iter(track.points.iter().map(|&point| map.cell_at(point)));
            cells.dedup();
            cells
                .into_iter()
                .filter(|&cell| map.tiles.get(cell).is_some())
                .for_each(|cell| counts[cell] += 1);
        }
        Self::visits(&counts)
    }

    /// Draws the layer on the floor of `map`, with `labels` on it and its key below.
    pub fn figure(&self, name: &str, title: &str, map: &Map, labels: &[(String, Cell)]) -> Figure {
        let low = map.centre(Cell::ZERO) - 0.5 * map.cell;
        let size = map.tiles.size().as_dvec2() * map.cell;
        // The view is widened until its height is about 0.2 to 1.2 times its width.
        let half =
            0.5 * Vec2::new(size.x.max(size.y / 1.2), size.y.max(0.2 * size.x)) + 0.02 * size.y;
        let axes = Axes::plan((low + 0.5 * size - half, low + 0.5 * size + half));
        let corner = axes.place(low);
        let scale = axes.place(low + map.cell) - corner;
        let floor_cells = map.tiles.map(|tile| u8::from(tile.is_floor()));
        let floor = &paths_by_value(&floor_cells, 1)[0];
        let content = html! {
            rect.fill.faint opacity="0.35" width=(axes.size().x.ceil()) height=(axes.size().y.ceil()) {}
            g transform=(format!("translate({:.2} {:.2}) scale({:.5} {:.5})", corner.x, corner.y, scale.x, scale.y)) {
                path.ground d=(floor) {}
                @for (shade, path) in self.shades.iter().zip(paths_by_value(&self.cells, self.shades.len())) {
                    path.fill.(shade.colour) opacity=(format!("{:.2}", shade.opacity)) d=(path) {}
                }
            }
            @for (name, cell) in labels {
                @let place = axes.place(map.centre(*cell)).round();
                // Each name is written twice. The first copy is an outline that keeps the second
                // readable.
                @for class in ["halo", "label"] { text.small.(class) x=(place.x) y=(place.y + 2.0) text-anchor="middle" { (name) } }
            }
        };
        let (key, height) = self.key(axes.height());
        Figure {
            name: name.into(),
            title: title.into(),
            key: Vec::new(),
            height,
            body: html! { (axes.draw_around(content)) (key) },
        }
    }

    /// Draws the key in rows, starting at the y coordinate `top`. Also returns the y coordinate
    /// where the key ends.
    fn key(&self, top: f64) -> (Markup, f64) {
        const LEFT: f64 = 8.0;
        const ROW_HEIGHT: f64 = 16.0;
        const LETTER_WIDTH: f64 = 6.0;
        /// The room for an entry's coloured square, and for the gaps around its label.
        const SQUARE_AND_GAPS: f64 = 24.0;
        let (mut next_x, mut row_y) = (LEFT, top + 4.0);
        let mut entries = Vec::new();
        for shade in &self.shades {
            let width = SQUARE_AND_GAPS + LETTER_WIDTH * shade.label.len() as f64;
            if next_x + width > crate::axes::WIDTH {
                (next_x, row_y) = (LEFT, row_y + ROW_HEIGHT);
            }
            entries.push((shade, next_x, row_y));
            next_x += width;
        }
        let key = html! { @for (shade, x, y) in entries {
            rect.fill.(shade.colour) opacity=(format!("{:.2}", shade.opacity)) x=(x) y=(y) width="10" height="10" {}
            text.label x=(x + 13.0) y=(y + 9.0) { (shade.label) }
        } };
        (key, row_y + ROW_HEIGHT)
    }
}

/// Returns one SVG path for each value from 1 to `highest_value`. The path covers the cells with
/// that value, and its unit is one cell.
fn paths_by_value(cells: &Cells<u8>, highest_value: usize) -> Vec<String> {
    let mut paths = vec![String::new(); highest_value];
    for (row, row_values) in cells.values().chunks(cells.size().x as usize).enumerate() {
        let mut column = 0;
        for run in row_values.chunk_by(|a, b| a == b) {
            if run[0] > 0 {
                // A run of equal cells is one rectangle.
                let path = &mut paths[usize::from(run[0] - 1)];
                let _ = write!(path, "M{column} {row}h{0}v1h-{0}z", run.len());
            }
            column += run.len();
        }
    }
    paths
}
