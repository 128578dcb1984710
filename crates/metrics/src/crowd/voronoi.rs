//! The floor that is nearer to a person than to anyone else, and that they can reach within it.

use std::f64::consts::TAU;

use flaneur_base::Vec2;
use flaneur_geometry::{Clipper, Floor, Mesh, Side, area, spade_point};
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::frames::Spot;

/// A cut-off circle is a polygon of this many corners.
const CORNERS: u32 = 12;

pub(super) struct Voronoi<'a> {
    floor: &'a Floor,
    mesh: &'a Mesh<'a>,
    cut_off: Option<Vec<Vec2>>,
}

pub(super) struct Cell<'a> {
    /// More than one if they stand on the very same spot.
    pub people: &'a [(Vec2, Option<f64>)],
    pub centre: Vec2,
    /// Convex, and given from the centre.
    pub pieces: Vec<Vec<Vec2>>,
    pub area: f64,
}

struct Generator<'a>(&'a [(Vec2, Option<f64>)]);

impl HasPosition for Generator<'_> {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade_point(self.0[0].0)
    }
}

impl<'a> Voronoi<'a> {
    /// Open ground needs a `cut_off`.
    pub fn new(floor: &'a Floor, mesh: &'a Mesh<'a>, cut_off: Option<f64>) -> Self {
        let corner = |i: u32| Vec2::from_angle(TAU * f64::from(i) / f64::from(CORNERS));
        let cut_off = cut_off.map(|radius| (0..CORNERS).map(|i| radius * corner(i)).collect());
        Self { floor, mesh, cut_off }
    }

    /// Visits the cells of a frame. `is_wanted` is asked first, with a box round the cell.
    pub fn cells(
        &self,
        frame: &[Spot],
        is_wanted: impl Fn(Vec2, Vec2) -> bool,
        mut visit: impl FnMut(&Cell),
    ) {
        let admitted = |spot: &Spot| Some((self.floor.admit(spot.position)? + 0.0, spot.speed));
        let mut people: Vec<_> = frame.iter().filter_map(admitted).collect();
        people.sort_by(|a, b| a.0.x.total_cmp(&b.0.x).then(a.0.y.total_cmp(&b.0.y)));
        let sites = people.chunk_by(|a, b| a.0 == b.0).map(Generator).collect();
        // It fails only on coordinates that no reader lets in.
        let Ok(triangles) = DelaunayTriangulation::<Generator>::bulk_load(sites) else { return };
        let mut clipper = Clipper::default();
        for vertex in triangles.vertices() {
            let (people, centre) = (vertex.data().0, vertex.data().0[0].0);
            match (&self.cut_off, self.floor.bounds()) {
                (Some(circle), _) => clipper.start(circle),
                (None, Some((a, b))) => {
                    clipper.start_from(centre, &[a, Vec2::new(b.x, a.y), b, Vec2::new(a.x, b.y)]);
                }
                (None, None) => return,
            }
            for edge in vertex.out_edges() {
                clipper.keep(Side::nearer_than(edge.to().data().0[0].0 - centre));
            }
            let corners = clipper.corners().iter();
            let (low, high) =
                corners.fold((Vec2::ZERO, Vec2::ZERO), |b, &p| (b.0.min(p), b.1.max(p)));
            if is_wanted(centre + low, centre + high) {
                let pieces = self.mesh.reachable(centre, clipper.corners());
                let area = pieces.iter().map(|piece| area(piece)).sum();
                if area > 0.0 {
                    visit(&Cell { people, centre, pieces, area });
                }
            }
        }
    }
}

impl Cell<'_> {
    /// How much of the cell lies in `shape`, in m².
    pub fn overlap(&self, shape: &Floor, clipper: &mut Clipper) -> f64 {
        let mut total = 0.0;
        for piece in &self.pieces {
            for ring in shape.rings() {
                clipper.start_from(self.centre, ring);
                Side::all_of(piece).for_each(|side| clipper.keep(side));
                total += area(clipper.corners());
            }
        }
        total.clamp(0.0, self.area)
    }
}
