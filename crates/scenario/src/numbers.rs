//! The numbers of a scenario that can be set by name, such as `services.till.time.mean`.
//!
//! A name is the path of keys to the number, and the items of a list count from 1. Only numbers
//! that the scenario gives have a name. Coordinates have no name, so setting a number never changes
//! the site.

use flaneur_continuous::Parameter;

use crate::node::Node;
use crate::spec::{
    Amount, AttractorSpec, ChoiceSpec, KindSpec, LinkSpec, Named, PartySpec, RateSpec, RateStep,
    Scenario, ServiceSpec, SourceSpec, StateSpec, StoreySpec, TransitionSpec,
};

/// A number under one of these keys only takes whole values.
const WHOLE_KEYS: [&str; 4] = ["count", "queue", "party", "visitors"];

impl Scenario {
    /// The numbers that can be set by name, in the order of the file.
    pub fn numbers(&self) -> Vec<Parameter> {
        let mut found = Vec::new();
        self.clone()
            .visit_numbers(&mut |parameter, order| found.push((order.to_vec(), parameter.clone())));
        found.sort_by(|(a, _), (b, _)| a.cmp(b));
        found.into_iter().map(|(_, parameter)| parameter).collect()
    }

    /// Sets each number for whose name `value_of` has a value. Counts are rounded.
    pub fn set_numbers(&mut self, value_of: impl Fn(&str) -> Option<f64>) {
        self.visit_numbers(&mut |parameter, _| set_parameter(parameter, &value_of));
    }

    /// Shows each number to `visit`, which may change it. The second argument is the number's path
    /// of indices in the tree, which sorts in the order of the file.
    fn visit_numbers(&mut self, visit: &mut dyn FnMut(&mut Parameter, &[usize])) {
        let tree = self.tree();
        let mut cursor =
            NumberCursor { node: &tree, name: String::new(), order: Vec::new(), visit };
        cursor.field("alarm", &mut self.alarm);
        cursor.field("multiply", &mut self.multiply);
        cursor.field("visitors", &mut self.visitors);
        cursor.field("entering", &mut self.entering);
        self.ground.walk(&mut cursor);
        cursor.field("storeys", &mut self.storeys);
        cursor.field("links", &mut self.links);
        cursor.field("kinds", &mut self.kinds);
        cursor.field("sources", &mut self.sources);
        cursor.field("states", &mut self.states);
    }
}

/// Gives a parameter the value that `value_of` has for its name, if there is one.
pub(crate) fn set_parameter(parameter: &mut Parameter, value_of: &impl Fn(&str) -> Option<f64>) {
    if let Some(value) = value_of(&parameter.name) {
        parameter.value = if parameter.is_whole { value.round() } else { value };
    }
}

/// A position in a walk through the typed fields.
struct NumberCursor<'a> {
    /// The same position in the scenario's tree. It gives the order and the spelling of the file.
    node: &'a Node,
    name: String,
    /// The index of each step from the top of the tree to `node`.
    order: Vec<usize>,
    visit: &'a mut dyn FnMut(&mut Parameter, &[usize]),
}

impl NumberCursor<'_> {
    /// Walks the numbers of the field under `key`, if the current table has that key.
    fn field(&mut self, key: &str, field: &mut impl HasNumbers) {
        let entries = self.node.as_table().unwrap_or_default();
        if let Some(index) = entries.iter().position(|entry| entry.key == key) {
            self.descend(&entries[index], key, index, field);
        }
    }

    /// Walks the numbers of the item at `index` of the current list.
    fn item(&mut self, index: usize, item: &mut impl HasNumbers) {
        let node = self.node;
        if !node.is_list() {
            // The file has a single table in place of a list, so the name has no index.
            item.walk(self);
        } else if let Some(child) = node.items().get(index) {
            self.descend(child, &(index + 1).to_string(), index, item);
        }
    }

    /// Walks `field` with a cursor at the child `node`. `label` is what the child adds to the name,
    /// and `index` is its position in its parent.
    fn descend(&mut self, node: &Node, label: &str, index: usize, field: &mut impl HasNumbers) {
        let is_at_top = self.order.is_empty();
        let name = if is_at_top { label.into() } else { format!("{}.{label}", self.name) };
        let order = [&self.order[..], &[index]].concat();
        field.walk(&mut NumberCursor { node, name, order, visit: &mut *self.visit });
    }
}

trait HasNumbers {
    fn walk(&mut self, cursor: &mut NumberCursor);
}

impl HasNumbers for f64 {
    fn walk(&mut self, cursor: &mut NumberCursor) {
        let name = cursor.name.clone();
        let is_whole = WHOLE_KEYS.contains(&cursor.node.key.as_str());
        let mut parameter =
            Parameter { name, value: *self, limits: None, is_whole, is_built_in: false };
        (cursor.visit)(&mut parameter, &cursor.order);
        *self = parameter.value;
    }
}

impl HasNumbers for usize {
    fn walk(&mut self, cursor: &mut NumberCursor) {
        let mut number = *self as f64;
        number.walk(cursor);
        // A negative count must not pass as 0. It becomes `usize::MAX`, which every range check
        // refuses.
        *self = if number >= 0.0 { number as usize } else { usize::MAX };
    }
}

impl<T: HasNumbers> HasNumbers for Option<T> {
    fn walk(&mut self, cursor: &mut NumberCursor) {
        if let Some(given) = self {
            given.walk(cursor);
        }
    }
}

impl<T: HasNumbers> HasNumbers for Vec<T> {
    fn walk(&mut self, cursor: &mut NumberCursor) {
        self.iter_mut().enumerate().for_each(|(index, item)| cursor.item(index, item));
    }
}

impl<T: HasNumbers> HasNumbers for Named<T> {
    fn walk(&mut self, cursor: &mut NumberCursor) {
        self.iter_mut().for_each(|(name, spec)| cursor.field(name, spec));
    }
}

impl HasNumbers for Amount {
    fn walk(&mut self, cursor: &mut NumberCursor) {
        match self {
            Self::Fixed(number) => number.walk(cursor),
            Self::Between { min, max } => {
                cursor.item(0, min);
                cursor.item(1, max);
            }
            Self::Distribution(spec) => {
                cursor.field("mean", &mut spec.mean);
                cursor.field("sd", &mut spec.sd);
                cursor.field("min", &mut spec.min);
                cursor.field("max", &mut spec.max);
            }
        }
    }
}

impl HasNumbers for ChoiceSpec {
    fn walk(&mut self, cursor: &mut NumberCursor) {
        if let Self::Weighted(weights) = self {
            weights.walk(cursor);
        }
    }
}

impl HasNumbers for PartySpec {
    fn walk(&mut self, cursor: &mut NumberCursor) {
        match self {
            Self::Size(size) => size.walk(cursor),
            Self::Weighted(weights) => weights.walk(cursor),
        }
    }
}

impl HasNumbers for RateSpec {
    fn walk(&mut self, cursor: &mut NumberCursor) {
        match self {
            Self::Constant(per_minute) => per_minute.walk(cursor),
            Self::Steps(steps) => steps.walk(cursor),
        }
    }
}

impl HasNumbers for RateStep {
    fn walk(&mut self, cursor: &mut NumberCursor) {
        cursor.item(0, &mut self.time);
        cursor.item(1, &mut self.per_minute);
    }
}

/// Lists the fields of a struct that hold numbers, each with its key.
macro_rules! numbers_of {
    ($spec:ty: $($key:literal $field:ident),*) => {
        impl HasNumbers for $spec {
            fn walk(&mut self, cursor: &mut NumberCursor) {
                $(cursor.field($key, &mut self.$field);)*
            }
        }
    };
}

numbers_of!(StoreySpec: "services" services, "attractors" attractors);
numbers_of!(ServiceSpec: "spacing" spacing, "time" time, "attraction" attraction);
numbers_of!(AttractorSpec: "attraction" attraction, "hold" hold, "buy" buy);
numbers_of!(LinkSpec: "seconds" seconds, "per-minute" per_minute);
numbers_of!(KindSpec: "pace" pace, "party" party, "share" share, "agility" agility,
    "targets" targets, "wander" wander, "appeal" appeal);
numbers_of!(SourceSpec: "at" at, "kind" kind, "count" count, "per-minute" per_minute, "from" from,
    "until" until, "to" to, "state" state);
numbers_of!(StateSpec: "target" target, "pace" pace, "next" next);
numbers_of!(TransitionSpec: "to" to, "chance" chance, "after" after, "stayed" stayed, "time" time,
    "crowded" crowded, "uncrowded" uncrowded, "stuck" stuck, "queue" queue);
