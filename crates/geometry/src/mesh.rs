//! The floor as triangles. Flood fills over them find what can be seen or reached from a point, at a
//! cost that does not depend on the rest of the floor.

use flaneur_base::Vec2;
use spade::handles::{FixedFaceHandle, FixedVertexHandle};
use spade::{ConstrainedDelaunayTriangulation, Point2, PositionInTriangulation, Triangulation};

use crate::Floor;
use crate::polygon::{Clipper, Side, area};

type Face = FixedFaceHandle<spade::handles::InnerTag>;

/// The directions between two rays, which are at most half a turn apart.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cone {
    right: Vec2,
    left: Vec2,
}

impl Cone {
    pub fn contains(&self, direction: Vec2) -> bool {
        self.right.perp_dot(direction) >= 0.0 && direction.perp_dot(self.left) >= 0.0
    }
}

/// A triangulation in which every wall is an edge.
#[derive(Debug)]
pub struct Mesh {
    floor: Floor,
    triangles: ConstrainedDelaunayTriangulation<Point2<f64>>,
}

impl Mesh {
    /// Triangulates the corners of the floor, with each wall as a fixed edge.
    pub fn new(floor: &Floor) -> Self {
        let mut triangles = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
        let mut insert = |point: &Vec2| triangles.insert(spade_point(*point)).ok();
        let rings: Vec<Vec<_>> = floor
            .rings()
            .iter()
            .map(|ring| ring.iter().filter_map(&mut insert).collect())
            .collect();
        for ring in rings {
            for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                // Rings that touch may cross by a rounding error.
                triangles.add_constraint_and_split(from, to, |point| point);
            }
        }
        Self { floor: floor.clone(), triangles }
    }

    /// Returns the part of `shape` that one can reach from `centre` without crossing a wall, as
    /// convex pieces. `shape` must be convex and anticlockwise. The corners of `shape` and of the
    /// pieces are relative to `centre`.
    pub fn reachable(&self, centre: Vec2, shape: &[Vec2]) -> Vec<Vec<Vec2>> {
        /// A piece of at most this many m² is left out.
        const SLIVER: f64 = 1e-12;
        let reach = shape.iter().map(|corner| corner.length()).fold(0.0, f64::max);
        let mut is_cut_by_wall = false;
        self.floor.walls_near(centre, reach, |wall| {
            is_cut_by_wall = is_cut_by_wall || enters(shape, wall.from - centre, wall.to - centre);
        });
        if !is_cut_by_wall {
            return vec![shape.to_vec()];
        }
        let local = |point: Point2<f64>| Vec2::new(point.x, point.y) - centre;
        // A flood fill starts from the triangle at the centre. It crosses each edge that lies in
        // the shape and is no wall. Each triangle that it reaches cuts one piece out of the shape.
        let mut open = Vec::from_iter(self.face_at(centre));
        let mut seen = std::collections::BTreeSet::from_iter(open.clone());
        let mut pieces = Vec::new();
        let mut clipper = Clipper::default();
        while let Some(face) = open.pop() {
            clipper.start(shape);
            for edge in self.triangles.face(face).adjacent_edges() {
                let [from, to] = edge.positions().map(local);
                clipper.keep(Side::left_of(from, to));
                if let Some(next) = edge.rev().face().as_inner()
                    && !edge.is_constraint_edge()
                    && enters(shape, from, to)
                    && seen.insert(next.fix())
                {
                    open.push(next.fix());
                }
            }
            if area(clipper.corners()) > SLIVER {
                pieces.push(clipper.corners().to_vec());
            }
        }
        pieces
    }

    /// How many triangles there can be. Each has an index below this.
    pub(crate) fn triangle_count(&self) -> usize {
        self.triangles.num_all_faces()
    }

    /// The index of the triangle that contains each point, if there is one. This is fast if each
    /// point lies near the one before it.
    pub(crate) fn triangles_of(&self, points: impl Iterator<Item = Vec2>) -> Vec<Option<usize>> {
        let mut hint = self.triangles.fixed_vertices().next();
        let locate = |point| {
            let face = self.face_near(point, hint?)?;
            hint = Some(self.triangles.face(face).vertices()[0].fix());
            Some(face.index())
        };
        points.map(locate).collect()
    }

    /// Calls `visit` for each triangle that can be seen from `origin`, with its index and the
    /// directions in which it is seen. A triangle that is seen through several gaps comes several
    /// times. This is the triangular expansion of Bungiu et al. (2014).
    pub(crate) fn look_around(&self, origin: Vec2, mut visit: impl FnMut(usize, Option<Cone>)) {
        let Some(face) = self.face_at(origin) else { return };
        visit(face.index(), None);
        let local = |point: Point2<f64>| Vec2::new(point.x, point.y) - origin;
        // Each entry is an edge through which one looks out of a triangle.
        let mut open = Vec::from_iter(self.triangles.face(face).adjacent_edges().map(|edge| {
            let [right, left] = edge.positions().map(local);
            (edge, Cone { right, left })
        }));
        while let Some((edge, cone)) = open.pop() {
            let entry = edge.rev();
            let Some(face) = entry.face().as_inner().filter(|_| !edge.is_constraint_edge()) else {
                continue;
            };
            visit(face.index(), Some(cone));
            // The far corner of the triangle splits the cone between its two other edges.
            let apex = local(entry.next().to().position());
            let is_left_of_right_side = cone.right.perp_dot(apex) > 0.0;
            let is_right_of_left_side = apex.perp_dot(cone.left) > 0.0;
            if is_left_of_right_side {
                let left = if is_right_of_left_side { apex } else { cone.left };
                open.push((entry.next(), Cone { left, ..cone }));
            }
            if is_right_of_left_side {
                let right = if is_left_of_right_side { apex } else { cone.right };
                open.push((entry.prev(), Cone { right, ..cone }));
            }
        }
    }

    /// The triangle that contains `point`. Returns `None` for a point on a vertex or outside all
    /// triangles.
    fn face_at(&self, point: Vec2) -> Option<Face> {
        // The search starts from a fixed vertex, so that the answer does not depend on earlier calls.
        self.face_near(point, self.triangles.fixed_vertices().next()?)
    }

    fn face_near(&self, point: Vec2, hint: FixedVertexHandle) -> Option<Face> {
        match self.triangles.locate_with_hint(spade_point(point), hint) {
            PositionInTriangulation::OnFace(face) => Some(face),
            PositionInTriangulation::OnEdge(edge) => {
                self.triangles.directed_edge(edge).face().as_inner().map(|face| face.fix())
            }
            _ => None,
        }
    }
}

/// Converts a point for the `spade` crate, which refuses coordinates that are tiny but not zero.
pub fn spade_point(point: Vec2) -> Point2<f64> {
    spade::mitigate_underflow(Point2::new(point.x, point.y))
}

/// Whether some length of the segment lies inside the convex shape.
fn enters(shape: &[Vec2], from: Vec2, to: Vec2) -> bool {
    // A point's depth is negative if it lies outside a side.
    // Each side cuts the segment shorter. What is left runs between these shares of its length.
    let (mut first, mut last) = (0.0f64, 1.0f64);
    for side in Side::all_of(shape) {
        let (from_depth, to_depth) = (side.depth(from), side.depth(to));
        if from_depth < 0.0 && to_depth < 0.0 {
            return false;
        }
        if from_depth < 0.0 {
            first = first.max(from_depth / (from_depth - to_depth));
        } else if to_depth < 0.0 {
            last = last.min(from_depth / (from_depth - to_depth));
        }
    }
    first < last
}
