//! The paths as shoppers walk them: stops, links between them, and all shortest ways.

use flaneur_base::Vec2;

use super::{BERTH, PIECE};
use crate::Layout;
use crate::graph::Stretch;

/// Part of a stretch, between two stops.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    pub ends: [usize; 2],
    pub stretch: usize,
    /// The metres along the stretch where it starts.
    pub start: f64,
    pub length: f64,
}

#[derive(Debug)]
pub(super) struct Network {
    pub stretches: Vec<Stretch>,
    /// For each stretch: its length, and the stops at its ends.
    pub lengths: Vec<f64>,
    pub ends: Vec<[usize; 2]>,
    /// The junctions come first.
    pub stops: Vec<Vec2>,
    pub junctions: usize,
    pub links: Vec<Link>,
    /// The stop of each site, and then of each entrance. These are the *places*.
    pub places: Vec<usize>,
    distances: Vec<f32>,
    /// For each goal and each stop, the link to take.
    first_links: Vec<u32>,
}

impl Network {
    /// The layout is valid.
    pub fn new(layout: &Layout) -> Self {
        let (stretches, mut stops, mut stop_of) =
            (layout.stretches(), Vec::new(), vec![None; layout.nodes.len()]);
        let mut junction = |node: usize| {
            *stop_of[node].get_or_insert_with(|| {
                stops.push(layout.nodes[node].at);
                stops.len() - 1
            })
        };
        let ends = Vec::from_iter(
            stretches
                .iter()
                .map(|own| [own.nodes[0], own.nodes[own.edges.len()]].map(&mut junction)),
        );
        let junctions = stops.len();

        // Two sites that face each other share the stop in the middle of their edge.
        let fronts =
            Vec::from_iter(layout.sites.iter().filter_map(|own| Some(layout.edge(own.front()?))));
        let (mut door_of, mut links, mut lengths) =
            (vec![None; layout.edges.len()], Vec::new(), Vec::new());
        fronts.iter().for_each(|&own| door_of[own] = Some(0));
        for (stretch, own) in stretches.iter().enumerate() {
            let (mut last, mut metres) = ((ends[stretch][0], 0.0), 0.0);
            let mut link_to = |stop: usize, at: f64| {
                links.push(Link {
                    ends: [last.0, stop],
                    stretch,
                    start: last.1,
                    length: at - last.1,
                });
                last = (stop, at);
            };
            for &edge in &own.edges {
                let [from, to] = layout.segment(layout.edges[edge].ends);
                if let Some(door) = &mut door_of[edge] {
                    *door = stops.len();
                    stops.push(from.midpoint(to));
                    link_to(*door, metres + 0.5 * from.distance(to));
                }
                metres += from.distance(to);
            }
            link_to(ends[stretch][1], metres);
            lengths.push(metres);
        }
        let entrances = layout
            .nodes
            .iter()
            .zip(stop_of)
            .filter(|own| own.0.entrance.is_some())
            .filter_map(|own| own.1);
        let places = fronts.iter().filter_map(|&own| door_of[own]).chain(entrances).collect();
        let (distances, first_links) = shortest_ways(stops.len(), &links);
        Self { stretches, lengths, ends, stops, junctions, links, places, distances, first_links }
    }

    pub fn distance(&self, from: usize, to: usize) -> f64 {
        self.distances[from * self.stops.len() + to].into()
    }

    /// The link to take, and the stop at its other end.
    pub fn step(&self, from: usize, goal: usize) -> (usize, usize) {
        let link = self.first_links[goal * self.stops.len() + from] as usize;
        let ends = self.links[link].ends;
        (link, ends[usize::from(ends[0] == from)])
    }

    /// Calls `visit` with each link of the shortest way, and the stop after it.
    pub fn walk(&self, mut from: usize, goal: usize, mut visit: impl FnMut(usize, usize)) {
        while from != goal {
            let link;
            (link, from) = self.step(from, goal);
            visit(link, from);
        }
    }

    /// How many pieces a stretch has, and the walkable area of each.
    pub fn pieces(&self, stretch: usize) -> (usize, f64) {
        let (length, width) = (self.lengths[stretch], self.stretches[stretch].width);
        let count = (length / PIECE).round().max(1.0);
        (count as usize, (length / count).max(0.75 * PIECE) * (width - 2.0 * BERTH).max(BERTH))
    }
}

/// By Floyd and Warshall, since the graph is small and every pair is wanted.
fn shortest_ways(stops: usize, links: &[Link]) -> (Vec<f32>, Vec<u32>) {
    let mut distances = vec![f32::INFINITY; stops * stops];
    (0..stops).for_each(|own| distances[own * stops + own] = 0.0);
    for &Link { ends: [a, b], length, .. } in links {
        let least = distances[a * stops + b].min(length as f32);
        (distances[a * stops + b], distances[b * stops + a]) = (least, least);
    }
    let mut by = vec![0.0; stops];
    for via in (0..stops).rev() {
        by.copy_from_slice(&distances[via * stops..][..stops]);
        for (row, &first) in
            distances.chunks_exact_mut(stops).zip(&by).filter(|own| own.1.is_finite())
        {
            row.iter_mut().zip(&by).for_each(|(own, rest)| {
                *own = if first + rest < *own { first + rest } else { *own }
            });
        }
    }
    let mut first_links = vec![0; stops * stops];
    for (firsts, to_goal) in first_links.chunks_exact_mut(stops).zip(distances.chunks_exact(stops))
    {
        by.fill(f32::INFINITY);
        for (index, &Link { ends: [a, b], length, .. }) in (0..).zip(links) {
            let (from, to) = if to_goal[a] > to_goal[b] { (a, b) } else { (b, a) };
            if to_goal[to] < to_goal[from] && to_goal[to] + (length as f32) < by[from] {
                (by[from], firsts[from]) = (to_goal[to] + length as f32, index);
            }
        }
    }
    (distances, first_links)
}
