//! Pictures of a grid's cells, for the player's background and for figures.

use std::fmt::Write;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flaneur_base::Vec2;
use flaneur_grid::{Cell, Cells, Form, Map, Rule};
use flaneur_tracks::Tracks;
use maud::{Markup, html};
use serde::Serialize;

use crate::Figure;
use crate::axes::Axes;

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Shade {
    /// Its name in the palette.
    colour: &'static str,
    opacity: f64,
    label: String,
}

/// Each cell has its shade's place from 1, or 0 for none.
#[derive(Debug, Serialize)]
pub(crate) struct Layer {
    shades: Vec<Shade>,
    #[serde(serialize_with = "as_runs")]
    cells: Cells<u8>,
}

/// Pairs of a value and how often it comes, in Base64.
fn as_runs<S: serde::Serializer>(cells: &Cells<u8>, to: S) -> Result<S::Ok, S::Error> {
    let runs = cells.values().chunk_by(|a, b| a == b).flat_map(|own| own.chunks(255));
    to.serialize_str(
        &BASE64_STANDARD.encode(Vec::from_iter(runs.flat_map(|own| [own[0], own.len() as u8]))),
    )
}

impl Layer {
    fn new(shades: &[(&'static str, f64, &str)], cells: Cells<u8>) -> Self {
        let shade = |&(colour, opacity, label): &(_, _, &str)| Shade {
            colour,
            opacity,
            label: label.into(),
        };
        // The key names only what is there.
        let mut is_used = [false; 256];
        cells.values().iter().for_each(|&own| is_used[usize::from(own)] = true);
        let place =
            |own: &u8| is_used[1..=usize::from(*own)].iter().filter(|&&own| own).count() as u8;
        let used = shades.iter().zip(&is_used[1..]).filter(|own| *own.1).map(|own| shade(own.0));
        Self { shades: used.collect(), cells: cells.map(place) }
    }

    pub fn rules(map: &Map) -> Self {
        let cells = map.tiles.map(|own| match own.rule {
            Rule::Wall => 0,
            _ if !own.is_reachable() => 3,
            Rule::Ped4 => 1,
            Rule::SocialForce => 2,
        });
        Self::new(
            &[("s0", 0.4, "Ped-4"), ("s1", 0.2, "social force"), ("s7", 0.7, "sealed off")],
            cells,
        )
    }

    pub fn zones(map: &Map) -> Self {
        let floor = Vec::from_iter(
            map.tiles.values().iter().filter(|own| own.is_floor()).map(|own| own.cost_factor()),
        );
        let usual = flaneur_base::median(&mut floor.clone()).unwrap_or(1.0);
        let mut cells = Cells::from_fn(map.tiles.size(), |cell| {
            let tile = &map.tiles[cell];
            match map.attractor_at(cell).map(|own| own.form) {
                _ if !tile.is_floor() => 0,
                _ if !tile.is_reachable() => 8,
                Some(Form::Shop) => 3,
                Some(Form::Window) => 4,
                Some(Form::Bench) => 5,
                Some(Form::Queue) => 6,
                None if tile.cost_factor() < 0.75 * usual => 7,
                None => 0,
            }
        });
        map.entrances.iter().flat_map(|own| &own.cells).for_each(|&own| cells[own] = 1);
        map.links
            .iter()
            .flat_map(|own| own.landings.iter().flatten())
            .for_each(|&own| cells[own] = 2);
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

    /// Each shade has three times the visits of the one before.
    pub fn visits(counts: &Cells<u32>) -> Self {
        let most = counts.values().iter().copied().max().unwrap_or(1).max(1).ilog(3);
        let labels = Vec::from_iter((0..=most).map(|own| format!("{}+", 3u32.pow(own))));
        let opacity = |own: usize| 0.08 + 0.92 * (own as f64 / f64::from(most.max(1))).powf(1.5);
        let shades = Vec::from_iter(
            labels.iter().enumerate().map(|(own, label)| ("s7", opacity(own), &label[..])),
        );
        Self::new(&shades, counts.map(|own| own.checked_ilog(3).map_or(0, |own| own as u8 + 1)))
    }

    /// How often a track's row lies on another cell than the row before.
    pub fn visits_of(tracks: &Tracks, map: &Map) -> Self {
        let mut counts = map.tiles.map(|_| 0);
        for track in &tracks.tracks {
            let mut cells = Vec::from_iter(track.points.iter().map(|&own| map.cell_at(own)));
            cells.dedup();
            cells
                .into_iter()
                .filter(|&own| map.tiles.get(own).is_some())
                .for_each(|own| counts[own] += 1);
        }
        Self::visits(&counts)
    }

    pub fn figure(&self, name: &str, title: &str, map: &Map, labels: &[(String, Cell)]) -> Figure {
        let (low, size) =
            (map.centre(Cell::ZERO) - 0.5 * map.cell, map.tiles.size().as_dvec2() * map.cell);
        let half =
            0.5 * Vec2::new(size.x.max(size.y / 1.2), size.y.max(0.2 * size.x)) + 0.02 * size.y;
        let axes = Axes::plan((low + 0.5 * size - half, low + 0.5 * size + half));
        let (corner, scale) = (axes.place(low), axes.place(low + map.cell) - axes.place(low));
        let floor = &paths(&map.tiles.map(|own| u8::from(own.is_floor())), 1)[0];
        let content = html! {
            rect.fill.faint opacity="0.35" width=(axes.size().x.ceil()) height=(axes.size().y.ceil()) {}
            g transform=(format!("translate({:.2} {:.2}) scale({:.5} {:.5})", corner.x, corner.y, scale.x, scale.y)) {
                path.ground d=(floor) {}
                @for (shade, path) in self.shades.iter().zip(paths(&self.cells, self.shades.len())) {
                    path.fill.(shade.colour) opacity=(format!("{:.2}", shade.opacity)) d=(path) {}
                }
            }
            @for (name, cell) in labels {
                @let place = axes.place(map.centre(*cell)).round();
                @for class in ["halo", "label"] { text.small.(class) x=(place.x) y=(place.y + 2.0) text-anchor="middle" { (name) } }
            }
        };
        let (key, height) = self.key(axes.height());
        Figure {
            name: name.into(),
            title: title.into(),
            key: Vec::new(),
            height,
            body: html! { (axes.around(content)) (key) },
        }
    }

    /// In rows from `top`. Also gives where it ends.
    fn key(&self, top: f64) -> (Markup, f64) {
        let (mut x, mut y) = (8.0, top + 4.0);
        let key = html! { @for own in &self.shades {
            @let width = 24.0 + 6.0 * own.label.len() as f64;
            @let () = if x + width > crate::axes::WIDTH { (x, y) = (8.0, y + 16.0) };
            rect.fill.(own.colour) opacity=(format!("{:.2}", own.opacity)) x=(x) y=(y) width="10" height="10" {}
            text.label x=(x + 13.0) y=(y + 9.0) { (own.label) }
            @let () = x += width;
        } };
        (key, y + 16.0)
    }
}

/// The cells of each value from 1, as rectangles in cells.
fn paths(cells: &Cells<u8>, values: usize) -> Vec<String> {
    let mut paths = vec![String::new(); values];
    for (row, own) in cells.values().chunks(cells.size().x as usize).enumerate() {
        let mut column = 0;
        for run in own.chunk_by(|a, b| a == b) {
            if let Some(path) = run[0].checked_sub(1).map(|own| &mut paths[usize::from(own)]) {
                let _ = write!(path, "M{column} {row}h{0}v1h-{0}z", run.len());
            }
            column += run.len();
        }
    }
    paths
}
