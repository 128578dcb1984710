//! The kinds of value that several tables share.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use flaneur_base::{MAX_COORDINATE, Result, Vec2, quote};
use flaneur_geometry::{Floor, Patch};
use flaneur_sim::Model;
use flaneur_sim::scenario::{Manner, Shape, Spread, Weighted};
use flaneur_site::WALL;

use crate::MAX_DURATION;
use crate::node::{Names, Node, Value};

const PACES: RangeInclusive<f64> = 0.2..=12.0;
pub(crate) const SECONDS: RangeInclusive<f64> = 0.0..=MAX_DURATION;
const COORDINATES: RangeInclusive<f64> = -MAX_COORDINATE..=MAX_COORDINATE;

pub(crate) fn model(node: &Node) -> Result<Model> {
    node.one_of(&Model::ALL.map(|own| (own.name(), own)))
}

pub(crate) fn manner(table: &Node) -> Result<Manner> {
    let gait = |own: &Node| match own.text()? {
        text if text.is_empty() || text.trim() != text || text.contains(char::is_control) => {
            Err(own.is_not("a name", "\"run\""))
        }
        text => Ok(text.to_owned()),
    };
    Ok(Manner {
        gait: table.optional("gait", gait)?,
        pace: table.optional("pace", |own| spread(own, PACES))?,
    })
}

/// `[x, y]`, `[x0, y0, x1, y1, …]` or `[[x, y], …]`.
pub(crate) fn points(node: &Node) -> Result<Vec<Vec2>> {
    let is_pair = |own: &Node| matches!(own.value, Value::Number(_)) || own.items().len() == 2;
    let numbers = node.items().iter().flat_map(Node::items).map(|own| own.number(COORDINATES));
    let numbers = numbers
        .collect::<Result<Vec<_>>>()
        .ok()
        .filter(|all| !all.is_empty() && all.len() % 2 == 0);
    let numbers = numbers.filter(|_| node.items().iter().all(is_pair));
    let numbers =
        numbers.ok_or_else(|| node.is_not("a list of points in metres", "[[1, 2], [4, 2.5]]"))?;
    Ok(numbers.chunks(2).map(Vec2::from_slice).collect())
}

pub(crate) fn ends(node: &Node) -> Result<[Vec2; 2]> {
    points(node)?.try_into().map_err(|_| node.is_not("two points", "[x0, y0, x1, y1]"))
}

/// A rectangle by two corners, a polygon, WKT, a circle, or a wall along some points.
pub(crate) fn patches(node: &Node) -> Result<Vec<Patch>> {
    let patches = match &node.value {
        Value::Text(text) => vec![Floor::from_wkt(text).map_err(|e| node.blame(e))?.to_patch()],
        Value::Table(_) if node.get("wall").is_some() => {
            node.allow(&["wall", "thickness"])?;
            let thickness =
                node.optional("thickness", |own| own.number(0.01..=10.0))?.unwrap_or(WALL);
            Patch::wall(&points(node.required("wall", "")?)?, thickness).collect()
        }
        Value::Table(_) => {
            node.allow(&["centre", "radius", "wall"])?;
            let centre = points(node.required("centre", "centre = [4, 2]")?)?[0];
            let radius = node.required("radius", "radius = 0.3")?.number(0.02..=1e4)?;
            let corners = (24.0 * radius.sqrt()).clamp(12.0, 96.0).round();
            let corner = |i: u32| {
                centre + Vec2::from_angle(std::f64::consts::TAU * f64::from(i) / corners) * radius
            };
            vec![Patch::inside([&(0..corners as u32).map(corner).collect()])]
        }
        _ => vec![Patch::inside([&match points(node)?[..] {
            [a, b] => vec![a, Vec2::new(b.x, a.y), b, Vec2::new(a.x, b.y)],
            ref corners => corners.to_vec(),
        }])],
    };
    if patches.iter().all(|own| own.area() == 0.0) {
        let remedy = "give two opposite corners, or three or more; a thin wall is { wall = [x0, y0, x1, y1] }";
        return Err(node.fail(format!("a shape of {} has no area", quote(&node.key)), remedy));
    }
    Ok(patches)
}

pub(crate) fn area(node: &Node) -> Result<Floor> {
    Floor::combined(&patches(node)?, &[]).map_err(|e| node.blame(e))
}

/// A file that is there, by its path from `home`.
pub(crate) fn file(node: &Node, home: &Path) -> Result<PathBuf> {
    let path = home.join(node.text()?);
    if path.exists() {
        return Ok(path);
    }
    Err(node.fail(
        format!("there is no file {}", path.display()),
        "give its path from the scenario's folder",
    ))
}

/// A number, `[least, most]`, or a table with a mean.
pub(crate) fn spread(node: &Node, range: RangeInclusive<f64>) -> Result<Spread> {
    let number = |own: &Node| own.number(range.clone());
    let spread = match &node.value {
        Value::List(items) => match &items[..] {
            [least, most] => Spread::between(number(least)?, number(most)?),
            _ => return Err(node.is_not("a least and a most value", "[10, 30]")),
        },
        Value::Table(_) => {
            node.allow(&["distribution", "mean", "sd", "min", "max"])?;
            let mean = node
                .required("mean", "{ mean = 30, sd = 10 }")?
                .number(range.start().max(1e-3)..=*range.end())?;
            let deviation =
                || node.required("sd", "{ mean = 30, sd = 10 }")?.number(0.0..=*range.end());
            let names = [("normal", 0), ("lognormal", 1), ("exponential", 2)];
            let shape = match node.optional("distribution", |own| own.one_of(&names))?.unwrap_or(0)
            {
                0 => Shape::Normal { mean, deviation: deviation()? },
                1 => Shape::LogNormal { mean, deviation: deviation()? },
                _ if node.get("sd").is_some() => {
                    return Err(node.fail(
                        "an exponential distribution has no `sd` of its own",
                        "leave it out, or use \"lognormal\"",
                    ));
                }
                _ => Shape::Exponential { mean },
            };
            let least = node.optional("min", number)?.unwrap_or(*range.start());
            let most = node.optional("max", number)?.unwrap_or(*range.end());
            if !(least..=most).contains(&mean) {
                return Err(node
                    .fail("the mean does not lie between `min` and `max`", "correct one of them"));
            }
            Spread { shape, least, most }
        }
        _ => Spread::between(number(node)?, number(node)?),
    };
    if spread.least > spread.most {
        return Err(
            node.fail(format!("{} runs from more to less", quote(&node.key)), "swap the two")
        );
    }
    Ok(spread)
}

/// A name, a list of names that are equally likely, or a table of weights by name.
pub(crate) fn weighted<T: Copy>(node: &Node, names: &Names<T>) -> Result<Weighted<T>> {
    let mut options: Vec<_> = match &node.value {
        Value::Table(entries) => entries
            .iter()
            .map(|own| Ok((names.find(&own.key, own)?, own.number(0.0..=1e9)?)))
            .collect::<Result<_>>()?,
        _ => node
            .items()
            .iter()
            .map(|own| Ok((names.find(own.text()?, own)?, 1.0)))
            .collect::<Result<_>>()?,
    };
    options.retain(|own| own.1 > 0.0);
    if options.is_empty() {
        return Err(node.fail(
            format!("{} leaves nothing to choose", quote(&node.key)),
            "name something, with a weight above 0",
        ));
    }
    Ok(Weighted(options))
}
