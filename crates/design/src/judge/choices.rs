//! Where a need takes a shopper: first to a sort of site, and then to one of its sites.

use super::network::Network;
use crate::{Brief, Layout};

#[derive(Debug)]
pub(crate) struct Choices {
    /// For each need, its sorts with their chances. A wished sort is wanted even if it has no site.
    pub sorts: [Vec<(usize, f64)>; 4],
    /// Of each sort.
    pub sites: Vec<Vec<usize>>,
}

impl Choices {
    pub fn new(layout: &Layout, brief: &Brief) -> Self {
        let mut sites = vec![Vec::new(); brief.sorts.len()];
        layout
            .sites
            .iter()
            .enumerate()
            .filter_map(|(index, own)| Some((index, own.sort?)))
            .for_each(|(index, sort)| sites[sort].push(index));
        let sorts = std::array::from_fn(|need| {
            let all = brief.sorts.iter().enumerate().filter(|own| own.1.need == Some(need));
            let weights = all.map(|(index, own)| {
                (index, own.draw * brief.wishes[index].max(sites[index].len().min(1)) as f64)
            });
            let mut weights = Vec::from_iter(weights.filter(|own| own.1 > 0.0));
            let sum: f64 = weights.iter().map(|own| own.1).sum();
            weights.iter_mut().for_each(|own| own.1 /= sum);
            weights
        });
        Self { sorts, sites }
    }

    /// For each place and each site, the chance of that site among those of its sort. Larger and
    /// nearer ones are likelier, and nobody goes straight back into the one that they left.
    pub(super) fn chances(&self, layout: &Layout, brief: &Brief, network: &Network) -> Vec<f32> {
        let sizes = Vec::from_iter(layout.sites.iter().map(|own| own.area().sqrt() as f32));
        let mut chances = vec![0.0; network.places.len() * sizes.len()];
        for (place, row) in chances.chunks_exact_mut(sizes.len()).enumerate() {
            let apart =
                |site: usize| network.distance(network.places[place], network.places[site]) as f32;
            for (sites, sort) in self.sites.iter().zip(&brief.sorts) {
                let others =
                    || sites.iter().copied().filter(|&own| own != place || sites.len() == 1);
                let nearest = others().map(apart).fold(f32::INFINITY, f32::min);
                others().for_each(|own| {
                    row[own] = sizes[own] * ((nearest - apart(own)) / sort.reach as f32).exp()
                });
                let sum: f32 = others().map(|own| row[own]).sum();
                others().for_each(|own| row[own] /= sum);
            }
        }
        chances
    }

    /// Each sort's share of all errands.
    pub fn shares(&self, brief: &Brief) -> Vec<f64> {
        let mut shares = vec![0.0; brief.sorts.len()];
        for (share, sorts) in brief.habits.needs.iter().zip(&self.sorts) {
            sorts.iter().for_each(|&(sort, chance)| shares[sort] = share * chance);
        }
        shares
    }
}
