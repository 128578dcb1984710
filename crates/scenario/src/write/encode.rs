//! Makes a tree from the typed fields of a scenario. Its nodes have no lines.

use std::path::PathBuf;

use flaneur_base::Vec2;

use crate::limits::VERSION;
use crate::node::{Node, Value};
use crate::spec::words::{
    CHOICE_RULES, FAMILIES, GRID, LINK_FORMS, PASSING_SIDES, SERVICE_STAGES, WAY_FINDINGS,
};
use crate::spec::{
    Amount, AttractorSpec, ChoiceSpec, FloorBase, FloorSpec, KindSpec, LinkSpec, ModelSpec, Named,
    PartySpec, RateSpec, RateStep, Scenario, ServiceSpec, ShapeSpec, SourceSpec, StateSpec,
    StoreySpec, TransitionSpec,
};

/// The tree of a scenario, with its keys in the order in which a new file has them.
pub(crate) fn encode(scenario: &Scenario) -> Node {
    let model = scenario.model.map(|model| match model {
        ModelSpec::Continuous(motion_model) => motion_model.name(),
        ModelSpec::Grid => GRID,
    });
    TableBuilder::default()
        .put("version", &f64::from(VERSION))
        .optional("title", &scenario.title)
        .optional("model", &model)
        .optional("library", &scenario.library)
        .optional("way-finding", &scenario.way_finding.map(|way| word_for(&WAY_FINDINGS, way)))
        .optional("passing-side", &scenario.passing_side.map(|side| word_for(&PASSING_SIDES, side)))
        .optional("duration", &scenario.duration)
        .optional("alarm", &scenario.alarm)
        .optional("multiply", &scenario.multiply)
        .optional("visitors", &scenario.visitors)
        .optional("entering", &scenario.entering)
        .optional("cell", &scenario.cell)
        .storey(&scenario.ground)
        .unless_empty("storeys", &scenario.storeys)
        .unless_empty("links", &scenario.links)
        .unless_empty("kinds", &scenario.kinds)
        .unless_empty("sources", &scenario.sources)
        .unless_empty("states", &scenario.states)
        .finish("")
}

trait Encode {
    fn encode(&self, key: &str) -> Node;
}

#[derive(Default)]
struct TableBuilder(Vec<Node>);

impl TableBuilder {
    fn put(mut self, key: &str, field: &impl Encode) -> Self {
        self.0.push(field.encode(key));
        self
    }

    fn optional(mut self, key: &str, field: &Option<impl Encode>) -> Self {
        self.0.extend(field.as_ref().map(|given| given.encode(key)));
        self
    }

    fn unless_empty(mut self, key: &str, collection: &impl Encode) -> Self {
        let node = collection.encode(key);
        let entries_or_items = node.as_table().unwrap_or(node.items());
        if !entries_or_items.is_empty() {
            self.0.push(node);
        }
        self
    }

    fn if_true(mut self, key: &str, flag: bool) -> Self {
        if flag {
            self.0.push(Node::new(key, Value::Flag(true)));
        }
        self
    }

    /// Adds the keys of a storey to this table.
    fn storey(self, storey: &StoreySpec) -> Self {
        self.optional("map", &storey.map)
            .optional("features", &storey.features)
            .optional("corridors", &storey.corridors)
            .optional("floor", &storey.floor)
            .unless_empty("doors", &storey.doors)
            .unless_empty("zones", &storey.zones)
            .unless_empty("lines", &storey.lines)
            .unless_empty("spots", &storey.spots)
            .unless_empty("entrances", &storey.entrances)
            .unless_empty("attractors", &storey.attractors)
            .unless_empty("services", &storey.services)
    }

    fn finish(self, key: &str) -> Node {
        Node::new(key, Value::Table(self.0))
    }
}

/// Returns the word that files use for a variant. If `words` has none, it returns the variant's Rust
/// name, which a check then refuses.
fn word_for<T: PartialEq + std::fmt::Debug>(words: &[(&str, T)], variant: T) -> String {
    let known = words.iter().find(|(_, meaning)| *meaning == variant);
    known.map_or_else(|| format!("{variant:?}"), |&(word, _)| word.into())
}

impl Encode for f64 {
    fn encode(&self, key: &str) -> Node {
        Node::new(key, Value::Number(*self))
    }
}

impl Encode for usize {
    fn encode(&self, key: &str) -> Node {
        (*self as f64).encode(key)
    }
}

impl Encode for &str {
    fn encode(&self, key: &str) -> Node {
        Node::new(key, Value::Text((*self).into()))
    }
}

impl Encode for String {
    fn encode(&self, key: &str) -> Node {
        Encode::encode(&self.as_str(), key)
    }
}

impl Encode for PathBuf {
    fn encode(&self, key: &str) -> Node {
        self.to_string_lossy().into_owned().encode(key)
    }
}

impl Encode for Vec2 {
    fn encode(&self, key: &str) -> Node {
        vec![self.x, self.y].encode(key)
    }
}

impl Encode for [Vec2; 2] {
    fn encode(&self, key: &str) -> Node {
        let [from, to] = self;
        vec![from.x, from.y, to.x, to.y].encode(key)
    }
}

impl<T: Encode> Encode for Vec<T> {
    fn encode(&self, key: &str) -> Node {
        Node::new(key, Value::List(self.iter().map(|item| item.encode(key)).collect()))
    }
}

impl<T: Encode> Encode for Named<T> {
    fn encode(&self, key: &str) -> Node {
        let entries = self.iter().map(|(name, spec)| spec.encode(name));
        Node::new(key, Value::OrderedTable(entries.collect()))
    }
}

impl Encode for ShapeSpec {
    fn encode(&self, key: &str) -> Node {
        let table = TableBuilder::default();
        match self {
            Self::Corners(corners) => match corners[..] {
                [first, opposite] => [first, opposite].encode(key),
                _ => corners.encode(key),
            },
            Self::Wkt(text) => text.encode(key),
            Self::Circle { centre, radius } => {
                table.put("centre", centre).put("radius", radius).finish(key)
            }
            Self::Wall { points, thickness } => {
                table.put("wall", points).optional("thickness", thickness).finish(key)
            }
        }
    }
}

impl Encode for Amount {
    fn encode(&self, key: &str) -> Node {
        match self {
            Self::Fixed(number) => number.encode(key),
            Self::Between { min, max } => vec![*min, *max].encode(key),
            Self::Distribution(spec) => TableBuilder::default()
                .optional("distribution", &spec.family.map(|family| word_for(&FAMILIES, family)))
                .put("mean", &spec.mean)
                .optional("sd", &spec.sd)
                .optional("min", &spec.min)
                .optional("max", &spec.max)
                .finish(key),
        }
    }
}

impl Encode for ChoiceSpec {
    fn encode(&self, key: &str) -> Node {
        match self {
            Self::One(name) => name.encode(key),
            Self::AnyOf(names) => names.encode(key),
            Self::Weighted(weights) => weights.encode(key),
        }
    }
}

impl Encode for StoreySpec {
    fn encode(&self, key: &str) -> Node {
        TableBuilder::default().storey(self).finish(key)
    }
}

impl Encode for FloorSpec {
    fn encode(&self, key: &str) -> Node {
        let base = match &self.base {
            FloorBase::Outline(shape) => shape.encode("outline"),
            FloorBase::File(path) => path.encode("file"),
            FloorBase::Ascii(drawing) => drawing.encode("ascii"),
            FloorBase::Site(site) => Node::new("file", Value::Site(site.clone())),
        };
        TableBuilder(vec![base])
            .optional("scale", &self.scale)
            .if_true("from-corner", self.from_corner)
            .unless_empty("obstacles", &self.obstacles)
            .unless_empty("openings", &self.openings)
            .finish(key)
    }
}

impl Encode for ServiceSpec {
    fn encode(&self, key: &str) -> Node {
        TableBuilder::default()
            .put("servers", &self.servers)
            .put("queue", &self.queue)
            .optional("spacing", &self.spacing)
            .put("time", &self.time)
            .optional("type", &self.category)
            .optional("attraction", &self.attraction)
            .finish(key)
    }
}

impl Encode for AttractorSpec {
    fn encode(&self, key: &str) -> Node {
        TableBuilder::default()
            .optional("area", &self.area)
            .optional("form", &self.form.map(|form| form.name()))
            .optional("type", &self.category)
            .optional("attraction", &self.attraction)
            .optional("hold", &self.hold)
            .optional("buy", &self.buy)
            .finish(key)
    }
}

impl Encode for LinkSpec {
    fn encode(&self, key: &str) -> Node {
        TableBuilder::default()
            .put("form", &word_for(&LINK_FORMS, self.form))
            .put("from", &self.from)
            .put("to", &self.to)
            .put("start", &self.start)
            .optional("end", &self.end)
            .optional("seconds", &self.seconds)
            .optional("per-minute", &self.per_minute)
            .finish(key)
    }
}

impl Encode for KindSpec {
    fn encode(&self, key: &str) -> Node {
        TableBuilder::default()
            .optional("model", &self.model.map(|model| model.name()))
            .optional("gait", &self.gait)
            .optional("share", &self.share)
            .optional("file", &self.file)
            .optional("pace", &self.pace)
            .optional("party", &self.party)
            .optional("agility", &self.agility)
            .optional("targets", &self.targets)
            .optional("wander", &self.wander)
            .unless_empty("appeal", &self.appeal)
            .finish(key)
    }
}

impl Encode for PartySpec {
    fn encode(&self, key: &str) -> Node {
        match self {
            Self::Size(size) => size.encode(key),
            Self::Weighted(weights) => weights.encode(key),
        }
    }
}

impl Encode for SourceSpec {
    fn encode(&self, key: &str) -> Node {
        TableBuilder::default()
            .put("at", &self.at)
            .optional("kind", &self.kind)
            .optional("count", &self.count)
            .optional("per-minute", &self.per_minute)
            .optional("from", &self.from)
            .optional("until", &self.until)
            .optional("to", &self.to)
            .optional("choose", &self.choose.map(|rule| word_for(&CHOICE_RULES, rule)))
            .optional("state", &self.state)
            .finish(key)
    }
}

impl Encode for RateSpec {
    fn encode(&self, key: &str) -> Node {
        match self {
            Self::Constant(per_minute) => per_minute.encode(key),
            Self::Steps(steps) => steps.encode(key),
        }
    }
}

impl Encode for RateStep {
    fn encode(&self, key: &str) -> Node {
        vec![self.time, self.per_minute].encode(key)
    }
}

impl Encode for StateSpec {
    fn encode(&self, key: &str) -> Node {
        TableBuilder::default()
            .optional("target", &self.target)
            .optional("choose", &self.choose.map(|rule| word_for(&CHOICE_RULES, rule)))
            .optional("gait", &self.gait)
            .optional("pace", &self.pace)
            .if_true("wait", self.wait)
            .unless_empty("next", &self.next)
            .finish(key)
    }
}

impl Encode for TransitionSpec {
    fn encode(&self, key: &str) -> Node {
        TableBuilder::default()
            .if_true("arrived", self.arrived)
            .if_true("served", self.served)
            .optional("after", &self.after)
            .optional("stayed", &self.stayed)
            .optional("time", &self.time)
            .if_true("alarm", self.alarm)
            .optional("in", &self.inside)
            .optional("crowded", &self.crowded)
            .optional("uncrowded", &self.uncrowded)
            .optional("stuck", &self.stuck)
            .optional("queue", &self.queue)
            .optional("service", &self.service.map(|stage| word_for(&SERVICE_STAGES, stage)))
            .optional("chance", &self.chance)
            .put("to", &self.to)
            .finish(key)
    }
}
