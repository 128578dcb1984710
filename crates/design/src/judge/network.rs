//! The paths as shoppers walk them: stops, links between them, and all shortest ways.
//!
//! A *stop* is a junction or a plot's door. A *stretch* is a path from one junction to the next.

use flaneur_base::Vec2;

use super::crowding::{PIECE_LENGTH, walkable_width};
use crate::graph::{Layout, Stretch};

/// Part of a stretch, between two stops.
#[derive(Debug, Clone, Copy)]
pub(super) struct PathLink {
    pub ends: [usize; 2],
    pub stretch: usize,
    /// How many metres along the stretch the link starts.
    pub start: f64,
    pub length: f64,
}

#[derive(Debug)]
pub(super) struct Network {
    pub stretches: Vec<Stretch>,
    /// The length of each stretch.
    pub lengths: Vec<f64>,
    /// The stops at the two ends of each stretch.
    pub ends: Vec<[usize; 2]>,
    /// The position of each stop. The junctions come first, and then the doors.
    pub stops: Vec<Vec2>,
    /// How many of the stops are junctions.
    pub junctions: usize,
    pub links: Vec<PathLink>,
    /// The stop of each plot, and then of each entrance. These are the *places*.
    pub places: Vec<usize>,
    /// The length of the shortest way between each pair of stops.
    distances: Vec<f32>,
    /// For each goal and each stop, the link to take.
    first_links: Vec<u32>,
}

impl Network {
    /// Puts a stop at each junction and each door, links them along the paths, and finds all
    /// shortest ways. The layout must be valid.
    pub fn new(layout: &Layout) -> Self {
        let stretches = layout.stretches();
        let mut stops = Vec::new();
        let mut stop_of = vec![None; layout.nodes.len()];
        let mut stop_at_junction = |node: usize| {
            *stop_of[node].get_or_insert_with(|| {
                stops.push(layout.nodes[node].position);
                stops.len() - 1
            })
        };
        let ends = Vec::from_iter(stretches.iter().map(|stretch| {
            [stretch.nodes[0], stretch.nodes[stretch.edges.len()]].map(&mut stop_at_junction)
        }));
        let junctions = stops.len();

        // A door's stop is in the middle of the edge that the door opens onto. Two plots that open
        // onto the same edge share that stop.
        let fronts = Vec::from_iter(
            layout.plots.iter().filter_map(|plot| Some(layout.edge_between(plot.front_edge()?))),
        );
        let mut door_of = vec![None; layout.edges.len()];
        let mut links = Vec::new();
        let mut lengths = Vec::new();
        // The 0 only marks an edge that has a door. The loop below puts the stop's index there.
        fronts.iter().for_each(|&edge| door_of[edge] = Some(0));
        for (index, stretch) in stretches.iter().enumerate() {
            let [mut last_stop, end_stop] = ends[index];
            let (mut start, mut length_so_far) = (0.0, 0.0);
            let mut link_to = |stop: usize, along: f64| {
                links.push(PathLink {
                    ends: [last_stop, stop],
                    stretch: index,
                    start,
                    length: along - start,
                });
                (last_stop, start) = (stop, along);
            };
            for &edge in &stretch.edges {
                let [from, to] = layout.segment(layout.edges[edge].ends);
                if let Some(door) = &mut door_of[edge] {
                    *door = stops.len();
                    stops.push(from.midpoint(to));
                    link_to(*door, length_so_far + 0.5 * from.distance(to));
                }
                length_so_far += from.distance(to);
            }
            link_to(end_stop, length_so_far);
            lengths.push(length_so_far);
        }
        let entrances = layout
            .nodes
            .iter()
            .zip(stop_of)
            .filter_map(|(node, stop)| stop.filter(|_| node.entrance.is_some()));
        let places = fronts.iter().filter_map(|&edge| door_of[edge]).chain(entrances).collect();
        let (distances, first_links) = shortest_ways(stops.len(), &links);
        Self { stretches, lengths, ends, stops, junctions, links, places, distances, first_links }
    }

    /// Returns the length of the shortest way between two stops, in metres.
    pub fn distance(&self, from: usize, to: usize) -> f64 {
        self.distances[from * self.stops.len() + to].into()
    }

    /// Returns the first link of the shortest way to a goal, and the stop at that link's other end.
    pub fn step(&self, from: usize, goal: usize) -> (usize, usize) {
        let link = self.first_links[goal * self.stops.len() + from] as usize;
        let ends = self.links[link].ends;
        (link, if ends[0] == from { ends[1] } else { ends[0] })
    }

    /// Calls `visit` with each link of the shortest way, and the stop after it.
    pub fn walk(&self, mut from: usize, goal: usize, mut visit: impl FnMut(usize, usize)) {
        while from != goal {
            let (link, next) = self.step(from, goal);
            visit(link, next);
            from = next;
        }
    }

    /// Returns how many pieces a stretch has, and the walkable area of each. A piece is a few
    /// metres of path, over which the density is measured. A very short stretch counts as longer,
    /// so that one walker does not make it crowded.
    pub fn pieces(&self, stretch: usize) -> (usize, f64) {
        let (length, width) = (self.lengths[stretch], self.stretches[stretch].width);
        let count = (length / PIECE_LENGTH).round().max(1.0);
        let piece_length = (length / count).max(0.75 * PIECE_LENGTH);
        (count as usize, piece_length * walkable_width(width))
    }
}

/// Returns the distance and the first link of the shortest way between each pair of stops. It uses
/// the Floyd–Warshall algorithm, because the graph is small and every pair is needed.
fn shortest_ways(stop_count: usize, links: &[PathLink]) -> (Vec<f32>, Vec<u32>) {
    let mut distances = vec![f32::INFINITY; stop_count * stop_count];
    (0..stop_count).for_each(|stop| distances[stop * stop_count + stop] = 0.0);
    for &PathLink { ends: [a, b], length, .. } in links {
        let least = distances[a * stop_count + b].min(length as f32);
        (distances[a * stop_count + b], distances[b * stop_count + a]) = (least, least);
    }
    let mut from_via = vec![0.0; stop_count];
    for via in (0..stop_count).rev() {
        from_via.copy_from_slice(&distances[via * stop_count..][..stop_count]);
        for (row, &to_via) in distances
            .chunks_exact_mut(stop_count)
            .zip(&from_via)
            .filter(|(_, to_via)| to_via.is_finite())
        {
            row.iter_mut().zip(&from_via).for_each(|(distance, rest)| {
                *distance = if to_via + rest < *distance { to_via + rest } else { *distance }
            });
        }
    }
    // For each goal, a stop takes the link that gives the shortest way. Only links that lead
    // strictly nearer count, so a walk cannot go in a circle.
    let mut shortest_so_far = vec![f32::INFINITY; stop_count];
    let mut first_links = vec![0; stop_count * stop_count];
    for (firsts, to_goal) in
        first_links.chunks_exact_mut(stop_count).zip(distances.chunks_exact(stop_count))
    {
        shortest_so_far.fill(f32::INFINITY);
        for (link_index, &PathLink { ends: [a, b], length, .. }) in (0..).zip(links) {
            let (from, to) = if to_goal[a] > to_goal[b] { (a, b) } else { (b, a) };
            let leads_nearer = to_goal[to] < to_goal[from];
            let way_length = to_goal[to] + length as f32;
            if leads_nearer && way_length < shortest_so_far[from] {
                shortest_so_far[from] = way_length;
                firsts[from] = link_index;
            }
        }
    }
    (distances, first_links)
}
