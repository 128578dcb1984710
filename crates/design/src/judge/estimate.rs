//! The three costs of the crowd from steady flows, with no shopper simulated.

use super::network::Network;
use super::{COZY_WIDTH, Choices, speed_share};
use crate::{Brief, Layout};

/// Of handing the visits on from site to site.
const ROUNDS: usize = 3;

pub(super) fn estimate(layout: &Layout, brief: &Brief, network: &Network) -> [f64; 3] {
    let (choices, sites, places) =
        (Choices::new(layout, brief), layout.sites.len(), &network.places);
    let (chances, shares) = (choices.chances(layout, brief, network), choices.shares(brief));
    let wanted =
        Vec::from_iter(layout.sites.iter().map(|own| own.sort.map_or(0.0, |own| shares[own])));
    let met: f64 =
        choices.sites.iter().zip(&shares).filter(|own| !own.0.is_empty()).map(|own| own.1).sum();
    if met <= 0.0 {
        return [0.0, 1.0, 0.0];
    }
    let stay: f64 = choices
        .sites
        .iter()
        .zip(&shares)
        .zip(&brief.sorts)
        .filter(|own| !own.0.0.is_empty())
        .map(|own| own.0.1 * own.1.stay)
        .sum();
    let (diagonal, entrances) = (layout.diagonal(), places.len() - sites);
    // The share of errands that are a visit's first, which is also that of its last.
    let (first, pace) = (1.0 / brief.habits.errands, brief.habits.pace);

    // Where errands start, and then where they end.
    let mut starts = vec![1.0 / places.len() as f64; places.len()];
    let mut visits = vec![0.0; sites];
    for _ in 0..ROUNDS {
        visits.fill(0.0);
        for (row, start) in chances.chunks_exact(sites).zip(&starts) {
            visits.iter_mut().zip(row).for_each(|(sum, &chance)| *sum += start * f64::from(chance));
        }
        visits.iter_mut().zip(&wanted).for_each(|(own, wanted)| *own *= wanted / met);
        starts = visits
            .iter()
            .map(|own| (1.0 - first) * own)
            .chain(std::iter::repeat_n(first / entrances as f64, entrances))
            .collect();
    }

    let (mut flows, mut walks, mut metres) = (vec![0.0; network.links.len()], 0.0, 0.0);
    let mut send = |from: usize, to: usize, share: f64| {
        metres += share * network.distance(places[from], places[to]);
        network.walk(places[from], places[to], |link, _| flows[link] += share);
    };
    for (from, row) in chances.chunks_exact(sites).enumerate() {
        let apart = |to: usize| network.distance(places[from], places[to]);
        for to in 0..sites {
            let share = starts[from] * f64::from(row[to]) * wanted[to] / met;
            walks += share * (apart(to) / diagonal).min(1.0);
            // Flows that are this thin would only cost time.
            if share * (sites * sites) as f64 > 0.1 {
                send(from, to, share);
            }
        }
        let exit = (sites..places.len()).min_by(|&a, &b| apart(a).total_cmp(&apart(b)));
        visits
            .get(from)
            .zip(exit)
            .into_iter()
            .for_each(|(visits, exit)| send(from, exit, first * visits));
    }

    // By Little's law, with errands in a second.
    let rate = brief.shoppers as f64 / (stay / met + metres / pace);
    let mut lost = 0.0;
    for (link, flow) in network.links.iter().zip(&flows) {
        let (area, width) = (network.pieces(link.stretch).1, network.stretches[link.stretch].width);
        let others = rate * flow / pace / (width - 2.0 * super::BERTH).max(super::BERTH);
        // A walker counts in their own piece, and its count varies as Poisson's does.
        let [mean, deviation] = [others + 1.0 / area, (others / area).sqrt()];
        let share = [-1.0, 1.0].map(|own| speed_share((mean + own * deviation).max(1.0 / area)));
        lost += flow * link.length * (1.0 - 0.5 * (share[0] + share[1]));
    }
    let (mut presence, mut discomfort) = (0.0, 0.0);
    for (site, visits) in layout.sites.iter().zip(&visits) {
        let Some(sort) = site.sort.map(|own| &brief.sorts[own]).filter(|_| *visits > 0.0) else {
            continue;
        };
        let (people, ideal) = (rate * visits * sort.stay, sort.ideal_density * site.area());
        let variance = COZY_WIDTH * COZY_WIDTH + people / (ideal * ideal);
        let off = (people + 1.0) / ideal - 1.0;
        presence += people;
        discomfort +=
            people * (1.0 - COZY_WIDTH / variance.sqrt() * (-0.5 * off * off / variance).exp());
    }
    [lost / metres.max(1e-9), met * walks + 1.0 - met, discomfort / presence]
}
