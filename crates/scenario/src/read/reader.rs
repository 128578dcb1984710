//! Reads the forms of value that several tables share.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use flaneur_base::{MAX_COORDINATE, Result, Vec2, quote};
use flaneur_continuous::Model;

use crate::node::{Node, Value};
use crate::spec::words::FAMILIES;
use crate::spec::{Amount, ChoiceSpec, DistributionFamily, DistributionSpec, Named, ShapeSpec};

const COORDINATES: RangeInclusive<f64> = -MAX_COORDINATE..=MAX_COORDINATE;
pub(super) const WEIGHTS: RangeInclusive<f64> = 0.0..=1e9;
/// The mean of a distribution must be above 0, and so is at least this.
const LEAST_MEAN: f64 = 1e-3;

/// The simulator that a scenario is for. It decides which keys are allowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum EngineChoice {
    Continuous,
    Grid,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct SpecReader {
    pub engine: EngineChoice,
    /// A strict reader refuses every fault. A lenient reader accepts any value that the typed
    /// fields can store, so that a fault can still be mended in code or by a parameter.
    is_strict: bool,
}

impl SpecReader {
    pub fn strict(engine: EngineChoice) -> Self {
        Self { engine, is_strict: true }
    }

    pub fn lenient(engine: EngineChoice) -> Self {
        Self { engine, is_strict: false }
    }

    /// Passes an error on if the reader is strict. A lenient reader takes the default value instead.
    pub(super) fn tolerate<T: Default>(self, result: Result<T>) -> Result<T> {
        if self.is_strict { result } else { Ok(result.unwrap_or_default()) }
    }

    /// Refuses a value that is no table. A strict reader also refuses every key that is not in
    /// `keys`.
    pub(super) fn allow(self, table: &Node, keys: &[&str]) -> Result<()> {
        table.entries()?;
        self.tolerate(table.allow(keys))
    }

    pub(super) fn number(self, node: &Node, range: RangeInclusive<f64>) -> Result<f64> {
        if self.is_strict { node.number(range) } else { node.any_number() }
    }

    pub(super) fn optional_number(
        self,
        table: &Node,
        key: &str,
        range: RangeInclusive<f64>,
    ) -> Result<Option<f64>> {
        table.optional(key, |node| self.number(node, range))
    }

    pub(super) fn optional_count(
        self,
        table: &Node,
        key: &str,
        range: RangeInclusive<f64>,
    ) -> Result<Option<usize>> {
        table.optional(key, |node| self.count(node, range))
    }

    pub(super) fn count(self, node: &Node, range: RangeInclusive<f64>) -> Result<usize> {
        node.count(if self.is_strict { range } else { 0.0..=f64::from(u32::MAX) })
    }

    /// Reads each entry of the table `key`. A lenient reader leaves out the entries that it cannot
    /// read.
    pub(super) fn named<T>(
        self,
        table: &Node,
        key: &str,
        read: impl Fn(&Node) -> Result<T>,
    ) -> Result<Named<T>> {
        let mut named = Named::default();
        for entry in self.tolerate(table.named(key))? {
            if let Some(spec) = self.tolerate(read(entry).map(Some))? {
                named.insert(&entry.key, spec);
            }
        }
        Ok(named)
    }

    pub(super) fn optional_amount(
        self,
        table: &Node,
        key: &str,
        range: RangeInclusive<f64>,
    ) -> Result<Option<Amount>> {
        table.optional(key, |node| self.amount(node, range))
    }

    /// Reads a number, `[min, max]`, or a table with a mean.
    pub(super) fn amount(self, node: &Node, range: RangeInclusive<f64>) -> Result<Amount> {
        let number = |node: &Node| self.number(node, range.clone());
        if node.as_table().is_some() {
            return self.distribution(node, range).map(Amount::Distribution);
        } else if !node.is_list() {
            return number(node).map(Amount::Fixed);
        }
        let [min, max] = node.items() else {
            return Err(node.is_not("a least and a most value", "[10, 30]"));
        };
        let (min, max) = (number(min)?, number(max)?);
        if self.is_strict && min > max {
            let cause = format!("{} runs from more to less", quote(&node.key));
            return Err(node.fail(cause, "swap the two"));
        }
        Ok(Amount::Between { min, max })
    }

    /// Reads a table such as `{ mean = 30, sd = 10 }`. Its `mean`, `min` and `max` must lie in
    /// `range`.
    fn distribution(self, table: &Node, range: RangeInclusive<f64>) -> Result<DistributionSpec> {
        const EXAMPLE: &str = "{ mean = 30, sd = 10 }";
        self.allow(table, &["distribution", "mean", "sd", "min", "max"])?;
        let (lowest, highest) = (*range.start(), *range.end());
        let mean =
            self.number(table.required("mean", EXAMPLE)?, lowest.max(LEAST_MEAN)..=highest)?;
        let family = table.optional("distribution", |word| word.one_of(&FAMILIES))?;
        self.tolerate(match (family, table.get("sd")) {
            (Some(DistributionFamily::Exponential), Some(_)) => Err(table.fail(
                "an exponential distribution has no `sd` of its own",
                "leave it out, or use \"lognormal\"",
            )),
            (Some(DistributionFamily::Exponential), None) | (_, Some(_)) => Ok(()),
            (_, None) => Err(table.lacks("sd", EXAMPLE)),
        })?;
        let sd = self.optional_number(table, "sd", 0.0..=highest)?;
        let min = self.optional_number(table, "min", range.clone())?;
        let max = self.optional_number(table, "max", range)?;
        if self.is_strict && !(min.unwrap_or(lowest)..=max.unwrap_or(highest)).contains(&mean) {
            let cause = "the mean does not lie between `min` and `max`";
            return Err(table.fail(cause, "correct one of them"));
        }
        Ok(DistributionSpec { family, mean, sd, min, max })
    }

    pub(super) fn optional_choice(self, table: &Node, key: &str) -> Result<Option<ChoiceSpec>> {
        table.optional(key, |node| self.choice(node))
    }

    /// Reads a name, a list of names, or a table of weights by name.
    pub(super) fn choice(self, node: &Node) -> Result<ChoiceSpec> {
        if node.as_table().is_some() {
            self.weights(node).map(ChoiceSpec::Weighted)
        } else if node.is_list() {
            node.items().iter().map(string).collect::<Result<_>>().map(ChoiceSpec::AnyOf)
        } else {
            string(node).map(ChoiceSpec::One)
        }
    }

    pub(super) fn weights(self, table: &Node) -> Result<Named<f64>> {
        let weight = |entry: &Node| Ok((entry.key.clone(), self.number(entry, WEIGHTS)?));
        table.entries()?.iter().map(weight).collect()
    }

    /// Reads corners, WKT, a circle, or a wall along some points.
    pub(super) fn shape(self, node: &Node) -> Result<ShapeSpec> {
        if let Value::Text(text) = &node.value {
            Ok(ShapeSpec::Wkt(text.clone()))
        } else if let Some(wall) = node.get("wall") {
            self.allow(node, &["wall", "thickness"])?;
            let thickness = self.optional_number(node, "thickness", 0.01..=10.0)?;
            Ok(ShapeSpec::Wall { points: points(wall)?, thickness })
        } else if node.as_table().is_some() {
            self.allow(node, &["centre", "radius", "wall"])?;
            Ok(ShapeSpec::Circle {
                centre: points(node.required("centre", "centre = [4, 2]")?)?[0],
                radius: self.number(node.required("radius", "radius = 0.3")?, 0.02..=1e4)?,
            })
        } else {
            points(node).map(ShapeSpec::Corners)
        }
    }

    pub(super) fn shapes(self, list: &Node) -> Result<Vec<ShapeSpec>> {
        if list.items().iter().any(Node::is_number) {
            return Err(list.is_not("a list of shapes", "[[1, 1, 2, 3], [5, 1, 6, 3]]"));
        }
        list.items().iter().map(|node| self.shape(node)).collect()
    }
}

pub(super) fn string(node: &Node) -> Result<String> {
    node.text().map(String::from)
}

pub(super) fn path(node: &Node) -> Result<PathBuf> {
    node.text().map(PathBuf::from)
}

pub(super) fn motion_model(node: &Node) -> Result<Model> {
    node.one_of(&Model::ALL.map(|model| (model.name(), model)))
}

/// Reads at least one point from `[x, y]`, `[x0, y0, x1, y1, …]` or `[[x, y], …]`.
pub(super) fn points(node: &Node) -> Result<Vec<Vec2>> {
    let has_only_pairs =
        node.items().iter().all(|item| item.is_number() || item.items().len() == 2);
    let coordinates: Result<Vec<_>> =
        node.items().iter().flat_map(Node::items).map(|item| item.number(COORDINATES)).collect();
    match coordinates {
        Ok(all) if has_only_pairs && !all.is_empty() && all.len() % 2 == 0 => {
            Ok(all.chunks(2).map(Vec2::from_slice).collect())
        }
        _ => Err(node.is_not("a list of points in metres", "[[1, 2], [4, 2.5]]")),
    }
}

pub(super) fn two_points(node: &Node) -> Result<[Vec2; 2]> {
    points(node)?.try_into().map_err(|_| node.is_not("two points", "[x0, y0, x1, y1]"))
}
