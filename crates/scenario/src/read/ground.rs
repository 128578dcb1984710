//! Reads the tables that describe a building.
//!
//! An *attractor* is a shop, a window or a bench. A *service* is a queue with its servers. A
//! *lenient* reader ignores some faults that a *strict* reader refuses.

use std::ops::RangeInclusive;

use flaneur_base::{Result, quote};
use flaneur_grid::AttractorForm;

use super::reader::{EngineChoice, SpecReader, path, points, string, two_points};
use crate::limits::SECONDS;
use crate::node::{Names, Node, Value};
use crate::spec::words::LINK_FORMS;
use crate::spec::{AttractorSpec, FloorBase, FloorSpec, LinkSpec, ServiceSpec, StoreySpec};

const ATTRACTIONS: RangeInclusive<f64> = 0.0..=1000.0;
/// In metres.
const LONGEST_QUEUE: f64 = 1000.0;

impl SpecReader {
    /// Reads the keys that the site of a storey is built from. It reads only the `area` of each
    /// attractor, and [`Self::storey_activities`] reads the other keys.
    pub(super) fn storey_site(self, table: &Node) -> Result<StoreySpec> {
        // A `map` is a picture of the walls, and `features` is a second picture that goes with it.
        let has_map = table.get("map").is_some();
        if has_map && let Some(walls) = table.get("floor").or(table.get("doors")) {
            let cause = "a storey with a `map` has its walls from there";
            return Err(walls.fail(cause, "leave one of the two out"));
        }
        if !has_map && let Some(features) = table.get("features") {
            let cause = "there are `features` but no `map`";
            return Err(features.fail(cause, "add map = \"layout.png\""));
        }
        let area_only = |attractor: &Node| {
            let area = attractor.optional("area", |node| self.shape(node))?;
            Ok(AttractorSpec { area, ..AttractorSpec::default() })
        };
        Ok(StoreySpec {
            map: table.optional("map", path)?,
            features: table.optional("features", path)?,
            floor: table.optional("floor", |node| self.floor(node))?,
            doors: self.named(table, "doors", two_points)?,
            lines: self.named(table, "lines", two_points)?,
            zones: self.named(table, "zones", |node| self.shape(node))?,
            spots: self.named(table, "spots", points)?,
            entrances: self.named(table, "entrances", |node| self.shape(node))?,
            corridors: table.optional("corridors", |node| self.shapes(node))?,
            attractors: self.named(table, "attractors", area_only)?,
            ..StoreySpec::default()
        })
    }

    /// Adds the attractors and the services to a storey from [`Self::storey_site`].
    pub(super) fn storey_activities(self, table: &Node, storey: &mut StoreySpec) -> Result<()> {
        for (name, attractor) in storey.attractors.iter_mut() {
            let complete = self.attractor(table.at("attractors").at(name));
            // If a lenient reader meets a fault, the attractor keeps only its area.
            if let Some(complete) = self.tolerate(complete.map(Some))? {
                *attractor = complete;
            }
        }
        storey.services = self.named(table, "services", |node| self.service(node))?;
        Ok(())
    }

    /// Reads the `[floor]` table, which has exactly one of a file, an outline and a drawing.
    fn floor(self, table: &Node) -> Result<FloorSpec> {
        let keys = ["file", "outline", "ascii", "scale", "from-corner", "obstacles", "openings"];
        self.allow(table, &keys)?;
        let scale = self.optional_number(table, "scale", 1e-6..=1e3)?;
        let base = match (table.get("file"), table.get("outline"), table.get("ascii")) {
            (Some(file), None, None) => match &file.value {
                Value::Site(site) if scale.is_none() => FloorBase::Site(site.clone()),
                Value::Site(_) => {
                    let cause = "a site is in metres, and has no `scale`";
                    return Err(table.at("scale").fail(cause, "leave it out"));
                }
                _ => FloorBase::File(path(file)?),
            },
            (None, Some(_), None) if scale.is_some() => {
                let cause = "an outline is in metres, and has no `scale`";
                return Err(table.at("scale").fail(cause, "leave it out"));
            }
            (None, Some(outline), None) => FloorBase::Outline(self.shape(outline)?),
            (None, None, Some(drawing)) if scale.is_none() => {
                let remedy = "add the metres for one letter, as in scale = 0.5";
                return Err(drawing.fail("the drawing has no `scale`", remedy));
            }
            (None, None, Some(drawing)) => FloorBase::Ascii(string(drawing)?),
            _ => {
                let cause = "the floor needs one of `file`, `outline` and `ascii`";
                return Err(table.fail(cause, "give exactly one"));
            }
        };
        Ok(FloorSpec {
            base,
            scale,
            from_corner: table.optional("from-corner", Node::flag)?.unwrap_or(false),
            obstacles: table.optional("obstacles", |node| self.shapes(node))?.unwrap_or_default(),
            openings: table.optional("openings", |node| self.shapes(node))?.unwrap_or_default(),
        })
    }

    /// Reads one table of `[services]`: its servers, its queue and its service time.
    fn service(self, table: &Node) -> Result<ServiceSpec> {
        let keys: &[&str] = match self.engine {
            EngineChoice::Continuous => &["servers", "queue", "spacing", "time"],
            EngineChoice::Grid => &["servers", "queue", "spacing", "time", "type", "attraction"],
        };
        self.allow(table, keys)?;
        let servers = points(table.required("servers", "servers = [[8, 3], [8, 4.5]]")?)?;
        let line = table.required("queue", "queue = [[6, 4], [1, 4]], from its head to its end")?;
        let queue = points(line)?;
        let length: f64 = queue.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
        if queue.len() < 2 || length > LONGEST_QUEUE {
            let wanted = format!("a line of at most {LONGEST_QUEUE} m");
            return Err(line.is_not(&wanted, "[[6, 4], [1, 4]]"));
        }
        Ok(ServiceSpec {
            servers,
            queue,
            spacing: self.optional_number(table, "spacing", 0.5..=5.0)?,
            time: self.amount(table.required("time", "time = { mean = 60, sd = 20 }")?, SECONDS)?,
            category: table.optional("type", string)?,
            attraction: self.optional_number(table, "attraction", ATTRACTIONS)?,
        })
    }

    /// Reads one table of `[attractors]`. Its key `hold` is how long a visitor stays.
    fn attractor(self, table: &Node) -> Result<AttractorSpec> {
        self.allow(table, &["area", "form", "type", "attraction", "hold", "buy"])?;
        let forms = [AttractorForm::Shop, AttractorForm::Window, AttractorForm::Bench]
            .map(|form| (form.name(), form));
        Ok(AttractorSpec {
            area: table.optional("area", |node| self.shape(node))?,
            form: table.optional("form", |word| word.one_of(&forms))?,
            hold: self.optional_amount(table, "hold", SECONDS)?,
            buy: self.optional_number(table, "buy", 0.0..=1.0)?,
            category: table.optional("type", string)?,
            attraction: self.optional_number(table, "attraction", ATTRACTIONS)?,
        })
    }

    /// Reads an escalator or stairs, which must join two different `storeys`.
    pub(super) fn link(self, table: &Node, storeys: &Names<usize>) -> Result<LinkSpec> {
        self.allow(table, &["form", "from", "to", "start", "end", "seconds", "per-minute"])?;
        let form = table.required("form", "form = \"escalator\"")?.one_of(&LINK_FORMS)?;
        let storey_name = |key: &str| -> Result<String> {
            let node = table.required(key, &format!("{key} = \"ground\""))?;
            self.tolerate(storeys.find(node.text()?, node))?;
            string(node)
        };
        let (from, to) = (storey_name("from")?, storey_name("to")?);
        if from == to {
            let cause = format!("{} ends on the storey where it starts", quote(&table.key));
            self.tolerate::<()>(Err(table.fail(cause, "name two storeys")))?;
        }
        Ok(LinkSpec {
            form,
            from,
            to,
            start: self.shape(table.required("start", "start = [10, 4, 11, 5]")?)?,
            end: table.optional("end", |node| self.shape(node))?,
            // A shorter ride would leave no gap in the track, and look like a leap across the floor.
            seconds: self.optional_number(table, "seconds", 3.0..=600.0)?,
            per_minute: self.optional_number(table, "per-minute", 0.1..=1000.0)?,
        })
    }
}
