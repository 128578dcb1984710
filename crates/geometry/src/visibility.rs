//! The visibility graph of a floor's corners.
//!
//! A corner's edges are found when a search first needs them, by looking around on the floor's
//! triangles. So a large floor opens at once, and only what is in sight costs time.

use std::sync::OnceLock;

use flaneur_base::Vec2;
use foldhash::HashMap;

use crate::corners::{Corner, Tip, corners};
use crate::floor::Floor;
use crate::mesh::Mesh;

#[derive(Debug)]
pub(crate) struct VisibilityGraph {
    pub floor: Floor,
    pub corners: Vec<Corner>,
    /// The index of one corner of each tip, by the bits of the tip's position.
    corner_of_tip: HashMap<[u64; 2], usize>,
    /// For each corner, the corners in sight that a shortest route could go to next.
    successors: Vec<OnceLock<Box<[u32]>>>,
    triangles: OnceLock<Triangles>,
}

#[derive(Debug)]
struct Triangles {
    mesh: Mesh,
    /// The indices of the corners that lie in each triangle.
    corners: Vec<Vec<u32>>,
}

impl VisibilityGraph {
    pub fn new(floor: &Floor, wall_clearance: f64) -> Self {
        let corners = corners(floor, wall_clearance);
        let tips = corners.iter().map(|corner| bits_of(corner.tip.position));
        Self {
            floor: floor.clone(),
            corner_of_tip: tips.zip(0..).collect(),
            successors: corners.iter().map(|_| OnceLock::new()).collect(),
            triangles: OnceLock::new(),
            corners,
        }
    }

    /// The tip at one end of a wall, if that end is a tip with room to pass.
    pub fn tip_at(&self, wall_end: Vec2) -> Option<&Tip> {
        self.corner_of_tip.get(&bits_of(wall_end)).map(|&index| &self.corners[index].tip)
    }

    /// The corners that no wall hides from `point`, in order of index. The line to such a corner
    /// may still pass too near a wall to be walked.
    pub fn in_sight_of(&self, point: Vec2) -> Vec<u32> {
        let triangles = self.triangles.get_or_init(|| self.triangulate());
        let mut seen = Vec::new();
        triangles.mesh.look_around(point, |triangle, cone| {
            let is_seen = |&&index: &&u32| {
                cone.is_none_or(|cone| cone.contains(self.corners[index as usize].position - point))
            };
            seen.extend(triangles.corners[triangle].iter().filter(is_seen));
        });
        seen.sort_unstable();
        seen.dedup();
        seen
    }

    pub fn successors(&self, from: u32) -> &[u32] {
        self.successors[from as usize].get_or_init(|| {
            let here = &self.corners[from as usize];
            let mut seen = self.in_sight_of(here.position);
            seen.retain(|&to| to != from && here.may_join(&self.corners[to as usize]));
            seen.into()
        })
    }

    fn triangulate(&self) -> Triangles {
        let mesh = Mesh::new(&self.floor);
        let mut corners = vec![Vec::new(); mesh.triangle_count()];
        let triangles = mesh.triangles_of(self.corners.iter().map(|corner| corner.position));
        for (index, triangle) in (0..).zip(triangles) {
            if let Some(triangle) = triangle {
                corners[triangle].push(index);
            }
        }
        Triangles { mesh, corners }
    }
}

fn bits_of(point: Vec2) -> [u64; 2] {
    point.to_array().map(f64::to_bits)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn looking_around_finds_what_testing_each_line_finds() {
        let mut rng = flaneur_base::Rng::seed_from_u64(1);
        let mut text = String::from("POLYGON ((0 0, 25 0, 25 25, 0 25, 0 0)");
        for cell in 0..36 {
            let low = Vec2::new(f64::from(cell % 6), f64::from(cell / 6)) * 4.0 + 1.0;
            let [a, b, c] = [(); 3].map(|()| low + Vec2::new(rng.random(), rng.random()) * 3.0);
            text += &format!(", ({})", [a, b, c, a].map(|p| format!("{} {}", p.x, p.y)).join(", "));
        }
        let floor = Floor::from_wkt(&(text + ")")).unwrap();
        let graph = VisibilityGraph::new(&floor, 0.25);
        assert!(graph.corners.len() > 100);
        for from in graph.corners.iter().map(|corner| corner.position) {
            let is_seen = |&to: &u32| floor.sees(from, graph.corners[to as usize].position);
            let expected = Vec::from_iter((0..graph.corners.len() as u32).filter(is_seen));
            assert_eq!(graph.in_sight_of(from), expected);
        }
    }
}
