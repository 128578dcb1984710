//! A layout as a scenario, so that another simulator can check it.

use std::fmt::Write;

use flaneur_base::{Result, Vec2};
use flaneur_geometry::{Floor, Patch};
use geo::{Area, Buffer, Simplify};
use serde_json::json;

use crate::brief::{Brief, Habits};
use crate::geometry::{polygon_of, ring_of};
use crate::graph::{EntrancePlace, Layout};
use crate::judge::Choices;

/// The thickness of a plot's walls, in metres.
const WALL_THICKNESS: f64 = 0.2;

/// The simulator that a scenario is written for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ExportTarget {
    /// The continuous engine, with the motion model of this name.
    Continuous(&'static str),
    Grid,
}

/// The text of a scenario file. The layout must not be bare, and the brief must be completed.
pub fn scenario(layout: &Layout, brief: &Brief, target: ExportTarget) -> Result<String> {
    let (choices, names) = (Choices::new(layout, brief), layout.plot_names(brief));
    // These do not depend on the layout, so the same visitors come to any layout of one brief.
    let (shares, Habits { errands, seconds, pace, .. }) = (choices.shares(brief), brief.habits);
    let plot_types = Vec::from_iter(
        (0..brief.plot_types.len())
            .filter(|&plot_type| shares[plot_type] > 0.0 && !choices.plots[plot_type].is_empty()),
    );
    let total_share: f64 = plot_types.iter().map(|&plot_type| shares[plot_type]).sum();
    let per_second = brief.shoppers as f64 / seconds;
    let points = |ring: &[Vec2]| {
        json!(Vec::from_iter(
            ring.iter().map(|point| (((layout.origin + point) * 100.0).round() / 100.0).to_array())
        ))
    };

    let model = if let ExportTarget::Continuous(name) = target { name } else { "grid" };
    let mut text = format!("version = 1\nmodel = \"{model}\"\nduration = {}\n", brief.duration);
    if target == ExportTarget::Grid {
        let _ = writeln!(
            text,
            "visitors = {}\nentering = {}",
            (per_second * brief.duration).ceil(),
            brief.duration
        );
    }
    let _ = writeln!(
        text,
        "\n[floor]\noutline = {}\n\n[zones]",
        json!(walkable_floor(layout, brief)?.mapped(|point| point + layout.origin).to_wkt())
    );
    for &plot in plot_types.iter().flat_map(|&plot_type| &choices.plots[plot_type]) {
        let _ = writeln!(
            text,
            "{} = {}",
            json!(names[plot]),
            points(&zone_within(layout.plots[plot].outline()))
        );
    }
    text += if target == ExportTarget::Grid { "\n[entrances]\n" } else { "" };
    for EntrancePlace { name, position, inward } in layout.entrances() {
        let (along, side) = (inward.normalize(), inward.perp().clamp_length_max(6.0) * 0.4);
        let corners =
            [along * 0.4 - side, along * 1.6 - side, along * 1.6 + side, along * 0.4 + side];
        let _ = writeln!(
            text,
            "{} = {}",
            json!(name),
            points(&corners.map(|corner| position + corner))
        );
    }
    let rounded = |value: f64| (value * 1e4).round() / 1e4;
    let size = |plot: usize| layout.plots[plot].area().sqrt();
    if target == ExportTarget::Grid {
        text += "\n[attractors]\n";
        for (&plot_type, plot) in plot_types.iter().flat_map(|plot_type| {
            choices.plots[*plot_type].iter().map(move |&plot| (plot_type, plot))
        }) {
            let (definition, sizes) = (
                &brief.plot_types[plot_type],
                choices.plots[plot_type].iter().map(|&other| size(other)).sum::<f64>(),
            );
            let (attraction, hold) = (
                rounded(100.0 * shares[plot_type] * size(plot) / sizes),
                [definition.stay / 6.0, definition.stay / 2.0].map(rounded),
            );
            let _ = writeln!(
                text,
                "{} = {{ type = {}, attraction = {attraction}, hold = {hold:?} }}",
                json!(names[plot]),
                json!(definition.name)
            );
        }
        // Half of the grid's targets are only places on the floor.
        let targets = (2.0 * errands).round().min(50.0);
        let _ = writeln!(
            text,
            "\n[kinds.shopper]\npace = {}\ntargets = {targets}\nwander = 0",
            rounded(pace)
        );
        return Ok(text);
    }

    let weights = |entries: &mut dyn Iterator<Item = (String, f64)>| {
        format!(
            "{{ {} }}",
            Vec::from_iter(entries.map(|(name, weight)| format!(
                "{} = {}",
                json!(name),
                rounded(weight).max(1e-4)
            )))
            .join(", ")
        )
    };
    let heading_state = |plot_type: usize| {
        (format!("to {}", brief.plot_types[plot_type].name), shares[plot_type] / total_share)
    };
    let entrances = json!(Vec::from_iter(layout.entrances().map(|entrance| entrance.name)));
    let _ = writeln!(
        text,
        "\n[kinds.shopper]\npace = {{ mean = {}, sd = 0.15, min = 0.3, max = 3.2 }}",
        rounded(pace)
    );
    let first = weights(&mut plot_types.iter().map(|&plot_type| heading_state(plot_type)));
    let _ = writeln!(
        text,
        "\n[[sources]]\nat = {entrances}\nper-minute = {}\nstate = {first}\n\n[states]",
        rounded(60.0 * per_second)
    );
    let leaving = (1.0 / errands).min(0.9);
    for &plot_type in &plot_types {
        let (state, share) = heading_state(plot_type);
        let (definition, plots) = (
            &brief.plot_types[plot_type],
            weights(
                &mut choices.plots[plot_type].iter().map(|&plot| (names[plot].clone(), size(plot))),
            ),
        );
        // The nearest plot of the same type would be the one that a shopper is in.
        let others = plot_types
            .iter()
            .filter(|&&other| other != plot_type)
            .map(|&other| heading_state(other));
        let exit = ("leaving".to_owned(), leaving / (1.0 - leaving) * (1.0 - share));
        let (next, staying) =
            (weights(&mut others.chain([exit])), json!(format!("in {}", definition.name)));
        let _ = writeln!(
            text,
            "{} = {{ target = {plots}, choose = \"distance\", next = [{{ arrived = true, to = {staying} }}] }}",
            json!(state)
        );
        let _ = writeln!(
            text,
            "{staying} = {{ target = \"same\", next = [{{ stayed = {:?}, to = {next} }}] }}",
            [0.5 * definition.stay, 1.5 * definition.stay]
        );
    }
    Ok(text + &format!("leaving = {{ target = {entrances}, choose = \"distance\" }}\n"))
}

/// The floor of a layout. Each plot has walls with one door, and a closed plot is solid.
fn walkable_floor(layout: &Layout, brief: &Brief) -> Result<Floor> {
    let (mut solids, mut walkable) = (Vec::new(), Vec::new());
    for (plot, plot_type) in
        layout.plots.iter().filter_map(|plot| Some((plot, &brief.plot_types[plot.plot_type?])))
    {
        solids
            .extend(Patch::wall(&[plot.outline(), &plot.outline()[..1]].concat(), WALL_THICKNESS));
        match layout.door(plot).filter(|_| plot_type.need.is_some()) {
            Some(door) => walkable.push(Patch::band(
                [door.position - 0.5 * door.along, door.position + 0.5 * door.along],
                2.0 * WALL_THICKNESS,
                0.0,
            )),
            None => solids.push(Patch::inside([&plot.outline().to_vec()])),
        }
    }
    walkable
        .push(Floor::combined(&[Patch::inside([&layout.boundary.to_vec()])], &solids)?.to_patch());
    Floor::combined(&walkable, &[])?.without_cracks()
}

/// An outline, shrunk so that it keeps clear of the walls.
fn zone_within(outline: &[Vec2]) -> Vec<Vec2> {
    let parts = polygon_of(outline).buffer(-2.0 * WALL_THICKNESS).simplify(0.1);
    let largest = parts.iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()));
    largest
        .filter(|part| part.unsigned_area() > 1.0)
        .map_or(outline.to_vec(), |part| ring_of(part.exterior()))
}
