//! Reads the tables that describe people.

use std::ops::RangeInclusive;

use flaneur_base::{Result, quote};
use flaneur_continuous::MAX_ARRIVALS;

use super::reader::{EngineChoice, SpecReader, WEIGHTS, motion_model, path, string};
use crate::limits::{GRID_PACES, LARGEST_PARTY, MAX_DURATION, PACES, SECONDS, TOUR_LENGTHS};
use crate::node::Node;
use crate::spec::words::{CHOICE_RULES, SERVICE_STAGES};
use crate::spec::{KindSpec, PartySpec, RateSpec, RateStep, SourceSpec, StateSpec, TransitionSpec};

/// In people per minute.
const RATES: RangeInclusive<f64> = 0.0..=100_000.0;
/// In people per m².
const DENSITIES: RangeInclusive<f64> = 0.1..=10.0;
const SOURCE_KEYS: [&str; 9] =
    ["at", "kind", "count", "per-minute", "from", "until", "to", "choose", "state"];
const TRANSITION_KEYS: [&str; 14] = [
    "to",
    "chance",
    "arrived",
    "served",
    "after",
    "stayed",
    "time",
    "alarm",
    "in",
    "crowded",
    "uncrowded",
    "stuck",
    "queue",
    "service",
];

impl SpecReader {
    /// Reads one table of `[kinds]`. The engine decides which keys and which speeds are allowed.
    pub(super) fn kind(self, table: &Node) -> Result<KindSpec> {
        let (keys, paces): (&[&str], _) = match self.engine {
            EngineChoice::Continuous => (&["model", "gait", "pace", "party"], PACES),
            EngineChoice::Grid => {
                (&["share", "file", "pace", "agility", "targets", "wander", "appeal"], GRID_PACES)
            }
        };
        self.allow(table, keys)?;
        Ok(KindSpec {
            model: table.optional("model", motion_model)?,
            gait: table.optional("gait", gait)?,
            file: table.optional("file", path)?,
            share: self.optional_number(table, "share", WEIGHTS)?,
            pace: self.optional_amount(table, "pace", paces)?,
            party: table.optional("party", |node| self.party(node))?,
            agility: self.optional_number(table, "agility", 0.0..=1.0)?,
            targets: self.optional_amount(table, "targets", TOUR_LENGTHS)?,
            wander: self.optional_amount(table, "wander", SECONDS)?,
            appeal: self.named(table, "appeal", |node| self.number(node, 0.0..=1000.0))?,
        })
    }

    fn party(self, node: &Node) -> Result<PartySpec> {
        match node.as_table() {
            Some(_) => self.weights(node).map(PartySpec::Weighted),
            None => self.count(node, 1.0..=LARGEST_PARTY as f64).map(PartySpec::Size),
        }
    }

    pub(super) fn sources(self, list: &Node) -> Result<Vec<SourceSpec>> {
        Node::limit_count(list.items(), "sources")?.iter().map(|node| self.source(node)).collect()
    }

    /// Reads one `[[sources]]` table. Its names are looked up later, when the scenario is checked.
    fn source(self, table: &Node) -> Result<SourceSpec> {
        self.allow(table, &SOURCE_KEYS)?;
        let from = self.optional_number(table, "from", SECONDS)?;
        Ok(SourceSpec {
            kind: self.optional_choice(table, "kind")?,
            choose: table.optional("choose", |word| word.one_of(&CHOICE_RULES))?,
            to: self.optional_choice(table, "to")?,
            state: self.optional_choice(table, "state")?,
            count: self.optional_count(table, "count", 0.0..=MAX_ARRIVALS as f64)?,
            at: self.choice(table.required("at", "at = \"entrance\"")?)?,
            from,
            until: self.optional_number(table, "until", from.unwrap_or(0.0)..=MAX_DURATION)?,
            per_minute: table.optional("per-minute", |node| self.rate(node))?,
        })
    }

    /// Reads a rate in people per minute, or a list of pairs of a time and a rate.
    fn rate(self, node: &Node) -> Result<RateSpec> {
        if !node.is_list() {
            return self.number(node, RATES).map(RateSpec::Constant);
        }
        let read_pair = |pair: &Node| match pair.items() {
            [time, rate] => Ok(RateStep {
                time: self.number(time, SECONDS)?,
                per_minute: self.number(rate, RATES)?,
            }),
            _ => Err(pair
                .is_not("a rate, or pairs of a time and a rate", "[[0, 10], [600, 30], [900, 0]]")),
        };
        let steps: Vec<_> = node.items().iter().map(read_pair).collect::<Result<_>>()?;
        let has_rising_times = steps.is_sorted_by(|a, b| a.time < b.time);
        if steps.is_empty() || !has_rising_times {
            // Only a strict reader stops at this error.
            self.tolerate::<()>(Err(node.fail(
                "the times of the rates do not rise",
                "give pairs of seconds and a rate, in order of time",
            )))?;
        }
        Ok(RateSpec::Steps(steps))
    }

    /// Reads one table of `[states]`, with its transitions.
    pub(super) fn state(self, table: &Node) -> Result<StateSpec> {
        self.allow(table, &["target", "choose", "gait", "pace", "wait", "next"])?;
        let next = Node::limit_count(table.get("next").map_or(&[], Node::items), "transitions")?;
        Ok(StateSpec {
            next: next.iter().map(|node| self.transition(node)).collect::<Result<_>>()?,
            choose: table.optional("choose", |word| word.one_of(&CHOICE_RULES))?,
            target: self.optional_choice(table, "target")?,
            wait: table.optional("wait", Node::flag)?.unwrap_or(false),
            gait: table.optional("gait", gait)?,
            pace: self.optional_amount(table, "pace", PACES)?,
        })
    }

    /// Reads one item of a state's `next`: its conditions, and the states that it leads to.
    fn transition(self, table: &Node) -> Result<TransitionSpec> {
        if table.as_table().is_none() {
            let example = "[{ arrived = true, to = \"name\" }]";
            return Err(table.is_not("a list of transitions", example));
        }
        self.allow(table, &TRANSITION_KEYS)?;
        Ok(TransitionSpec {
            arrived: has_condition(table, "arrived")?,
            served: has_condition(table, "served")?,
            alarm: has_condition(table, "alarm")?,
            after: self.optional_amount(table, "after", SECONDS)?,
            stayed: self.optional_amount(table, "stayed", SECONDS)?,
            time: self.optional_number(table, "time", SECONDS)?,
            inside: table.optional("in", string)?,
            crowded: self.optional_number(table, "crowded", DENSITIES)?,
            uncrowded: self.optional_number(table, "uncrowded", DENSITIES)?,
            stuck: self.optional_number(table, "stuck", 1.0..=59.0)?,
            queue: self.optional_count(table, "queue", 1.0..=1e6)?,
            service: table.optional("service", |word| word.one_of(&SERVICE_STAGES))?,
            chance: self.optional_number(table, "chance", 0.0..=1.0)?,
            to: self.choice(table.required("to", "to = \"name\", or to = \"leave\"")?)?,
        })
    }
}

/// Reads a condition that is either `true` or left out.
fn has_condition(transition: &Node, key: &str) -> Result<bool> {
    let Some(node) = transition.get(key) else { return Ok(false) };
    if node.flag()? {
        Ok(true)
    } else {
        Err(node.fail(format!("{} can only be true", quote(key)), "leave it out"))
    }
}

fn gait(node: &Node) -> Result<String> {
    let name = node.text()?;
    if name.is_empty() || name.trim() != name || name.contains(char::is_control) {
        return Err(node.is_not("a name", "\"run\""));
    }
    Ok(name.into())
}
