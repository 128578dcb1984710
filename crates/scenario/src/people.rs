//! The `[kinds]` and `[[sources]]` tables.

use flaneur_base::Result;
use flaneur_sim::MAX_ARRIVALS;
use flaneur_sim::scenario::{
    CheckedScenario, Goal, Kind, Manner, Source, State, Target, Timing, Weighted,
};

use crate::behaviour::{goal, place};
use crate::node::{Names, Node, Value};
use crate::values::{SECONDS, manner, model, weighted};

const LARGEST_PARTY: usize = 9;
/// In a minute.
const RATES: std::ops::RangeInclusive<f64> = 0.0..=100_000.0;
/// The state of those whom a source sends straight to a target.
const GOING: &str = "going";

pub(crate) fn read(
    root: &Node,
    (targets, states): (&Names<Target>, &Names<usize>),
    multiply: f64,
    scenario: &mut CheckedScenario,
) -> Result<()> {
    scenario.kinds = root.named("kinds")?.iter().map(kind).collect::<Result<_>>()?;
    let kinds = Names {
        what: "kind",
        all: scenario.kinds.iter().map(|own| own.name.clone()).zip(0..).collect(),
    };
    if scenario.kinds.is_empty() {
        scenario.kinds.push(Kind {
            name: String::new(),
            model: None,
            manner: Manner::default(),
            party: Weighted::only(1),
        });
    }
    let sources =
        root.required("sources", "[[sources]] with at = \"west\", count = 20 and to = \"east\"")?;
    if sources.items().is_empty() {
        return Err(sources.fail("nobody comes", "add a [[sources]] table"));
    }
    for node in Node::at_most(sources.items(), "sources")? {
        node.allow(&[
            "at",
            "kind",
            "count",
            "per-minute",
            "from",
            "until",
            "to",
            "choose",
            "state",
        ])?;
        let kind = match node.optional("kind", |own| weighted(own, &kinds))? {
            None if scenario.kinds.len() > 1 => {
                return Err(node.required("kind", "kind = { adult = 4, child = 1 }").unwrap_err());
            }
            named => named.unwrap_or(Weighted::only(0)),
        };
        let state = match (goal(node, "to", targets)?, node.get("state")) {
            (Goal::Here, Some(own)) => weighted(own, states)?,
            (goal @ Goal::OneOf(..), None) => {
                let manner = Manner::default();
                scenario.states.push(State {
                    name: GOING.into(),
                    goal,
                    manner,
                    waits: false,
                    next: Vec::new(),
                });
                Weighted::only(scenario.states.len() - 1)
            }
            _ => {
                return Err(node.fail(
                    "a source needs either `to` or `state`",
                    "name where its people go, or the state that they begin in",
                ));
            }
        };
        let count = node.optional("count", |own| own.count(0.0..=MAX_ARRIVALS as f64))?;
        scenario.sources.push(Source {
            place: weighted(
                node.required("at", "at = \"entrance\"")?,
                &targets.only("zone, door or spot", place),
            )?,
            kind,
            state,
            timing: timing(node, multiply)?,
            count: count.map(|count| (count as f64 * multiply).round() as usize),
        });
    }
    Ok(())
}

fn kind(node: &Node) -> Result<Kind> {
    node.allow(&["model", "gait", "pace", "party"])?;
    let sizes = Names {
        what: "size of party",
        all: (1..=LARGEST_PARTY).map(|own| (own.to_string(), own)).collect(),
    };
    let party = |own: &Node| match own.value {
        Value::Table(_) => weighted(own, &sizes),
        _ => own.count(1.0..=LARGEST_PARTY as f64).map(Weighted::only),
    };
    Ok(Kind {
        name: node.key.clone(),
        model: node.optional("model", model)?,
        manner: manner(node)?,
        party: node.optional("party", party)?.unwrap_or(Weighted::only(1)),
    })
}

fn timing(node: &Node, multiply: f64) -> Result<Timing> {
    let from = node.optional("from", |own| own.number(SECONDS))?.unwrap_or(0.0);
    let until = node.optional("until", |own| own.number(from..=*SECONDS.end()))?;
    let Some(rates) = node.get("per-minute") else {
        node.required("count", "count = 20 for a crowd, or per-minute = 10 for a stream")?;
        return match node.get("until") {
            Some(own) => Err(own.fail(
                "a crowd appears all at once, and so has no `until`",
                "add `per-minute`, or leave it out",
            )),
            None => Ok(Timing::Crowd { time: from }),
        };
    };
    let step =
        |own: &Node| match own.items() {
            [time, rate] => Ok((time.number(SECONDS)?, rate.number(RATES)?)),
            _ => Err(own
                .is_not("a rate, or pairs of a time and a rate", "[[0, 10], [600, 30], [900, 0]]")),
        };
    let mut steps: Vec<_> = match &rates.value {
        Value::List(items) => items.iter().map(step).collect::<Result<_>>()?,
        _ => vec![(0.0, rates.number(RATES)?)],
    };
    if steps.is_empty() || !steps.is_sorted_by(|a, b| a.0 < b.0) {
        return Err(rates.fail(
            "the times of the rates do not rise",
            "give pairs of seconds and a rate, in order of time",
        ));
    }
    if let Some(until) = until {
        steps.retain(|own| own.0 < until);
        steps.push((until, 0.0));
    }
    Ok(Timing::Rates(
        steps.into_iter().map(|(time, rate)| (time.max(from), rate * multiply / 60.0)).collect(),
    ))
}
