//! A layout as a scenario, so that another simulator can check it.

use std::fmt::Write;

use flaneur_base::{Result, Vec2};
use flaneur_geometry::{Floor, Patch};
use geo::{Area, Buffer, Simplify};
use serde_json::json;

use crate::geometry::{polygon_of, ring_of};
use crate::judge::{Choices, Habits};
use crate::{Brief, Layout};

/// In metres.
const WALL: f64 = 0.2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// With this motion model.
    Continuous(&'static str),
    Grid,
}

/// The text of a scenario file. The layout is not bare, and the brief is settled.
pub fn scenario(layout: &Layout, brief: &Brief, target: Target) -> Result<String> {
    let (choices, names) = (Choices::new(layout, brief), layout.names(brief));
    // These do not depend on the layout, so the same visitors come to any layout of one brief.
    let (shares, Habits { errands, seconds, pace, .. }) = (choices.shares(brief), brief.habits);
    let sorts = Vec::from_iter(
        (0..brief.sorts.len()).filter(|&own| shares[own] > 0.0 && !choices.sites[own].is_empty()),
    );
    let all: f64 = sorts.iter().map(|&own| shares[own]).sum();
    let per_second = brief.shoppers as f64 / seconds;
    let points = |ring: &[Vec2]| {
        json!(Vec::from_iter(
            ring.iter().map(|own| (((layout.origin + own) * 100.0).round() / 100.0).to_array())
        ))
    };

    let model = if let Target::Continuous(own) = target { own } else { "grid" };
    let mut text = format!("version = 1\nmodel = \"{model}\"\nduration = {}\n", brief.duration);
    if target == Target::Grid {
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
        json!(floor(layout, brief)?.mapped(|own| own + layout.origin).to_wkt())
    );
    for &site in sorts.iter().flat_map(|&own| &choices.sites[own]) {
        let _ = writeln!(
            text,
            "{} = {}",
            json!(names[site]),
            points(&inner(layout.sites[site].outline()))
        );
    }
    text += if target == Target::Grid { "\n[entrances]\n" } else { "" };
    for (name, at, way) in layout.entrances() {
        let (along, side) = (way.normalize(), way.perp().clamp_length_max(6.0) * 0.4);
        let corners =
            [along * 0.4 - side, along * 1.6 - side, along * 1.6 + side, along * 0.4 + side];
        let _ = writeln!(text, "{} = {}", json!(name), points(&corners.map(|own| at + own)));
    }
    let rounded = |value: f64| (value * 1e4).round() / 1e4;
    let size = |site: usize| layout.sites[site].area().sqrt();
    if target == Target::Grid {
        text += "\n[attractors]\n";
        for (&sort, site) in
            sorts.iter().flat_map(|sort| choices.sites[*sort].iter().map(move |&site| (sort, site)))
        {
            let (own, sizes) =
                (&brief.sorts[sort], choices.sites[sort].iter().map(|&own| size(own)).sum::<f64>());
            let (attraction, hold) = (
                rounded(100.0 * shares[sort] * size(site) / sizes),
                [own.stay / 6.0, own.stay / 2.0].map(rounded),
            );
            let _ = writeln!(
                text,
                "{} = {{ type = {}, attraction = {attraction}, hold = {hold:?} }}",
                json!(names[site]),
                json!(own.name)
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

    let weights = |all: &mut dyn Iterator<Item = (String, f64)>| {
        format!(
            "{{ {} }}",
            Vec::from_iter(all.map(|(name, weight)| format!(
                "{} = {}",
                json!(name),
                rounded(weight).max(1e-4)
            )))
            .join(", ")
        )
    };
    let to = |sort: usize| (format!("to {}", brief.sorts[sort].name), shares[sort] / all);
    let entrances = json!(Vec::from_iter(layout.entrances().map(|own| own.0)));
    let _ = writeln!(
        text,
        "\n[kinds.shopper]\npace = {{ mean = {}, sd = 0.15, min = 0.3, max = 3.2 }}",
        rounded(pace)
    );
    let first = weights(&mut sorts.iter().map(|&own| to(own)));
    let _ = writeln!(
        text,
        "\n[[sources]]\nat = {entrances}\nper-minute = {}\nstate = {first}\n\n[states]",
        rounded(60.0 * per_second)
    );
    let leaving = (1.0 / errands).min(0.9);
    for &sort in &sorts {
        let (own, sites) = (
            &brief.sorts[sort],
            weights(&mut choices.sites[sort].iter().map(|&own| (names[own].clone(), size(own)))),
        );
        // The nearest site of the same type would be the one that a shopper is in.
        let others = sorts.iter().filter(|&&own| own != sort).map(|&own| to(own));
        let exit = ("leaving".to_owned(), leaving / (1.0 - leaving) * (1.0 - to(sort).1));
        let (next, staying) =
            (weights(&mut others.chain([exit])), json!(format!("in {}", own.name)));
        let _ = writeln!(
            text,
            "{} = {{ target = {sites}, choose = \"distance\", next = [{{ arrived = true, to = {staying} }}] }}",
            json!(to(sort).0)
        );
        let _ = writeln!(
            text,
            "{staying} = {{ target = \"same\", next = [{{ stayed = {:?}, to = {next} }}] }}",
            [0.5 * own.stay, 1.5 * own.stay]
        );
    }
    Ok(text + &format!("leaving = {{ target = {entrances}, choose = \"distance\" }}\n"))
}

/// Each site has walls with one door. A closed one is solid.
fn floor(layout: &Layout, brief: &Brief) -> Result<Floor> {
    let (mut solids, mut doors) = (Vec::new(), Vec::new());
    for (site, sort) in layout.sites.iter().filter_map(|own| Some((own, &brief.sorts[own.sort?]))) {
        solids.extend(Patch::wall(&[site.outline(), &site.outline()[..1]].concat(), WALL));
        match layout.door(site).filter(|_| sort.need.is_some()) {
            Some(door) => doors.push(Patch::band(
                [door.at - 0.5 * door.along, door.at + 0.5 * door.along],
                2.0 * WALL,
                0.0,
            )),
            None => solids.push(Patch::inside([&site.outline().to_vec()])),
        }
    }
    doors.push(Floor::combined(&[Patch::inside([&layout.boundary.to_vec()])], &solids)?.to_patch());
    Floor::combined(&doors, &[])?.without_cracks()
}

/// Clear of the walls.
fn inner(outline: &[Vec2]) -> Vec<Vec2> {
    let parts = polygon_of(outline).buffer(-2.0 * WALL).simplify(0.1);
    let largest = parts.iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()));
    largest
        .filter(|own| own.unsigned_area() > 1.0)
        .map_or(outline.to_vec(), |own| ring_of(own.exterior()))
}
