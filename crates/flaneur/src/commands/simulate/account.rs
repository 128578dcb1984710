//! How a run went, in words.

use flaneur_base::{counted, quote};
use flaneur_continuous::{Ending, Outcome, QueryCounts, Statistics};
use flaneur_grid::GridOutcome;
use flaneur_tracks::Id;

use super::warnings::{extrapolation_note, overload_notes};

/// At most this many ids or exits are listed.
const MOST_LISTED: usize = 20;

/// The summary of a run whose people come from a list of arrivals.
pub(super) fn of_arrivals(outcome: &Outcome, notes: &mut Vec<String>) -> String {
    let counts = format!("{} of {} arrived", outcome.arrived, outcome.people);
    of_outcome(outcome, &counts, true, notes)
}

/// The summary of a scenario's run. Those who did not arrive are listed only after a deadlock.
pub(super) fn of_scenario(
    outcome: &Outcome,
    statistics: &Statistics,
    notes: &mut Vec<String>,
) -> String {
    let parts = [
        (outcome.arrived, "left"),
        (outcome.settled, "came to rest"),
        (outcome.not_arrived.len(), "are still there"),
    ];
    let parts =
        parts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}"));
    let counts = format!("of {} who came, {}", outcome.people, Vec::from_iter(parts).join(" and "));
    of_outcome(outcome, &counts, outcome.ending == Ending::Deadlock, notes)
        + &of_statistics(statistics, notes)
}

/// The first line of the summary. It adds notes about whatever went wrong.
fn of_outcome(outcome: &Outcome, counts: &str, lists_ids: bool, notes: &mut Vec<String>) -> String {
    let QueryCounts { queries, far_queries, .. } = outcome.query_counts;
    let mut text = format!("Simulated {:.1} s: {counts}.", outcome.end - outcome.start);
    if queries > 0 {
        let far_share = far_queries as f64 / queries as f64;
        text += &format!(
            " {:.1}% of {} queries were far from every sample.",
            100.0 * far_share,
            queries
        );
    }
    notes.extend(extrapolation_note(outcome.query_counts));
    notes.extend(overload_notes(&outcome.overloads));
    if outcome.ending == Ending::Deadlock {
        notes.push("deadlock: for a minute, nobody came nearer to their goal".into());
    }
    for (what, ids) in
        [("did not arrive", &outcome.not_arrived), ("did not enter", &outcome.not_entered)]
    {
        let listed: Vec<_> = ids.iter().take(MOST_LISTED).map(Id::quoted).collect();
        let more = if ids.len() > MOST_LISTED {
            format!(" and {} more", ids.len() - MOST_LISTED)
        } else {
            String::new()
        };
        if lists_ids && !ids.is_empty() {
            notes.push(format!("{what}: {}{more}", listed.join(", ")));
        }
    }
    notes.extend(delays(outcome.delayed, outcome.longest_delay));
    text
}

/// The lines about a scenario's journeys, exits and services. It also adds notes about queues that
/// grew too long, and about people who could not enter or found no way.
fn of_statistics(statistics: &Statistics, notes: &mut Vec<String>) -> String {
    let mut text = String::new();
    if let Some(seconds) = statistics.evacuation_time {
        text += &format!("\nEvacuation time: {seconds:.1} s.");
    }
    if let Some((mean, longest)) = statistics.journey.mean.zip(statistics.journey.longest) {
        text += &format!(
            "\nFrom entering to leaving: {mean:.1} s on average, and at most {longest:.1} s."
        );
    }
    if (2..=MOST_LISTED).contains(&statistics.exits.len()) {
        let exits =
            statistics.exits.iter().map(|exit| format!("{} by {}", exit.people, quote(&exit.name)));
        text += &format!("\nLeft: {}.", Vec::from_iter(exits).join(", "));
    }
    for service in &statistics.services {
        let name = quote(&service.name);
        text += &format!(
            "\n{name}: {} served, {:.1} an hour, with servers busy {:.0}% of the time.",
            service.served,
            service.throughput_per_hour,
            100.0 * service.utilisation
        );
        if let (Some(mean), Some(percentile_95), Some(longest)) =
            (service.wait.mean, service.wait.percentile_95, service.wait.longest)
        {
            text += &format!(
                "\n  Waiting time: mean {mean:.1} s, 95% within {percentile_95:.0} s, longest {longest:.0} s. \
                 Queue: mean {:.1}, longest {}.",
                service.mean_queue, service.longest_queue
            );
        }
        if service.gave_up > 0 {
            text += &format!(" {} gave up.", service.gave_up);
        }
        if service.longest_queue > service.queue_places {
            notes.push(format!(
                "the queue of {name} outgrew its {} places, and people waited beyond its end",
                service.queue_places
            ));
        }
    }
    if statistics.kept_out > 0 {
        notes.push(format!(
            "{} found no room to enter before the end",
            counted(statistics.kept_out, "arrival")
        ));
    }
    if statistics.without_way > 0 {
        notes.push(format!(
            "{}, someone found no way to their target and stood instead",
            counted(statistics.without_way, "time")
        ));
    }
    text
}

/// The summary of a run on the grid: journeys, the share of the floor that was walked on, the
/// busiest shop and the longest queue. It also adds notes about delays and missed targets.
pub(super) fn of_mall(outcome: &GridOutcome, notes: &mut Vec<String>) -> String {
    let (seconds, inside) = (outcome.end - outcome.start, outcome.not_arrived.len());
    let mut text =
        format!("Simulated {seconds:.1} s: {} of {} left", outcome.arrived, outcome.people);
    text += &if inside > 0 { format!(", and {inside} are still there.") } else { ".".into() };
    text += &format!(" At most {} were there at once.", outcome.most_at_once);
    if let Some((mean, longest)) = outcome.mean_journey.zip(outcome.longest_journey) {
        text += &format!(
            "\nFrom entering to leaving: {mean:.1} s on average, and at most {longest:.1} s."
        );
    }
    text += &format!(
        "\nCoverage: {:.1}% of the reachable floor was walked on.",
        100.0 * outcome.coverage
    );
    if let Some((shop, dwell)) = outcome
        .shops
        .iter()
        .max_by_key(|shop| shop.footfall)
        .and_then(|shop| Some((shop, shop.mean_dwell?)))
    {
        let visits = counted(shop.footfall, "visit");
        text += &format!(
            "\nBusiest shop: {}, with {visits} of {dwell:.0} s on average.",
            quote(&shop.name)
        );
    }
    // People also queue at links, which connect the storeys.
    let longest_line =
        outcome.queues.iter().chain(&outcome.links).max_by_key(|queue| queue.longest_queue);
    if let Some((queue, wait)) = longest_line
        .filter(|queue| queue.longest_queue > 0)
        .and_then(|queue| Some((queue, queue.mean_wait?)))
    {
        text += &format!(
            "\nLongest line: {} at {}, where the mean wait is {wait:.0} s.",
            queue.longest_queue,
            quote(&queue.name)
        );
    }
    notes.extend(delays(outcome.delayed, outcome.longest_delay));
    if outcome.kept_out > 0 {
        notes.push(format!("{} had not entered by the end", outcome.kept_out));
    }
    let given_up = outcome.moves.targets_given_up as usize;
    if given_up > 0 {
        notes.push(format!(
            "{} took too long to reach through the crowd, and got no visit",
            counted(given_up, "target")
        ));
    }
    text
}

/// A note about those who had to wait for room to enter.
fn delays(count: usize, longest: f64) -> Option<String> {
    (count > 0).then(|| {
        format!("{} waited for room to enter, for up to {longest:.1} s", counted(count, "arrival"))
    })
}
