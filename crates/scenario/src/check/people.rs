//! The kinds and the sources of a scenario.

use flaneur_base::Result;
use flaneur_continuous::scenario::{
    CheckedScenario, Goal, Manner, PersonKind, Source, State, Target, Timing, Weighted,
};

use super::choices::{places_among, resolve, resolve_goal};
use crate::limits::{LARGEST_PARTY, PACES};
use crate::node::{Names, Node};
use crate::spec::{ChoiceSpec, KindSpec, PartySpec, RateSpec, RateStep, Scenario, SourceSpec};

/// A source with `to` sends its people straight to a target, in a state with this name.
const GOING: &str = "going";
const SECONDS_PER_MINUTE: f64 = 60.0;

/// Adds the kinds and the sources to `checked`. Each source with `to` also adds a state.
pub(super) fn add_people(
    spec: &Scenario,
    root: &Node,
    targets: &Names<Target>,
    states: &Names<usize>,
    checked: &mut CheckedScenario,
) -> Result<()> {
    for (name, kind) in spec.kinds.iter() {
        checked.kinds.push(check_kind(name, kind, root.at("kinds").at(name))?);
    }
    // Without `[kinds]`, everyone is of one default kind, which has no name.
    if checked.kinds.is_empty() {
        checked.kinds.push(check_kind("", &KindSpec::default(), root)?);
    }
    let list =
        root.required("sources", "[[sources]] with at = \"west\", count = 20 and to = \"east\"")?;
    if spec.sources.is_empty() {
        return Err(list.fail("nobody comes", "add a [[sources]] table"));
    }
    let kinds = Names::numbered("kind", spec.kinds.names());
    let places = places_among(targets);
    let multiply = spec.multiply.unwrap_or(1.0);
    for (source, table) in spec.sources.iter().zip(list.items()) {
        let kind = match &source.kind {
            Some(choice) => resolve(choice, table.at("kind"), &kinds)?,
            None if spec.kinds.len() > 1 => {
                return Err(table.lacks("kind", "kind = { adult = 4, child = 1 }"));
            }
            None => Weighted::only(0),
        };
        let goal = resolve_goal(source.to.as_ref(), source.choose, table, "to", targets)?;
        // The goal is `Here` if the source has no `to`.
        let state = match (goal, &source.state) {
            (Goal::Here, Some(choice)) => resolve(choice, table.at("state"), states)?,
            (goal @ Goal::OneOf(..), None) => {
                checked.states.push(State {
                    name: GOING.into(),
                    goal,
                    manner: Manner::default(),
                    waits: false,
                    next: Vec::new(),
                });
                Weighted::only(checked.states.len() - 1)
            }
            _ => {
                let remedy = "name where its people go, or the state that they begin in";
                return Err(table.fail("a source needs either `to` or `state`", remedy));
            }
        };
        checked.sources.push(Source {
            place: resolve(&source.at, table.at("at"), &places)?,
            kind,
            state,
            timing: timing_of(source, table, multiply)?,
            count: source.count.map(|count| (count as f64 * multiply).round() as usize),
        });
    }
    Ok(())
}

/// Builds a kind of people. If the spec has no `party`, its people come alone.
fn check_kind(name: &str, spec: &KindSpec, table: &Node) -> Result<PersonKind> {
    let party = match &spec.party {
        None => Weighted::only(1),
        Some(PartySpec::Size(size)) => Weighted::only(*size),
        Some(PartySpec::Weighted(weights)) => {
            // The keys of the weights are sizes, so they are looked up like names.
            let all = (1..=LARGEST_PARTY).map(|size| (size.to_string(), size)).collect();
            let sizes = Names { what: "size of party", all };
            resolve(&ChoiceSpec::Weighted(weights.clone()), table.at("party"), &sizes)?
        }
    };
    let pace = spec.pace.map(|pace| pace.to_spread(PACES));
    let manner = Manner { gait: spec.gait.clone(), pace };
    Ok(PersonKind { name: name.into(), model: spec.model, manner, party })
}

/// Returns when the people of a source come: all at once, or at rates per second. `multiply` is a
/// factor on the rates.
fn timing_of(source: &SourceSpec, table: &Node, multiply: f64) -> Result<Timing> {
    let from = source.from.unwrap_or(0.0);
    let mut steps = match &source.per_minute {
        Some(RateSpec::Steps(steps)) => steps.clone(),
        Some(RateSpec::Constant(rate)) => vec![RateStep { time: 0.0, per_minute: *rate }],
        None if source.count.is_none() => {
            let example = "count = 20 for a crowd, or per-minute = 10 for a stream";
            return Err(table.lacks("count", example));
        }
        None if source.until.is_some() => {
            let cause = "a crowd appears all at once, and so has no `until`";
            return Err(table.at("until").fail(cause, "add `per-minute`, or leave it out"));
        }
        None => return Ok(Timing::Crowd { time: from }),
    };
    if let Some(until) = source.until {
        steps.retain(|step| step.time < until);
        steps.push(RateStep { time: until, per_minute: 0.0 });
    }
    // No rate applies before the time `from`.
    let per_second =
        |step: RateStep| (step.time.max(from), step.per_minute * multiply / SECONDS_PER_MINUTE);
    Ok(Timing::Rates(steps.into_iter().map(per_second).collect()))
}
