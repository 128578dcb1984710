//! Voronoi cells. A person's cell is the floor that is nearer to them than to anyone else, without the
//! parts that a wall cuts off from them.

use std::f64::consts::TAU;

use flaneur_base::Vec2;
use flaneur_geometry::{Clipper, Floor, Mesh, Side, area, spade_point};
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::frames::Presence;

/// The cut-off circle limits the size of a cell. It is a polygon with this many corners.
const CORNERS: u32 = 12;

pub(super) struct Voronoi<'a> {
    floor: &'a Floor,
    mesh: &'a Mesh,
    cut_off: Option<Vec<Vec2>>,
}

pub(super) struct VoronoiCell<'a> {
    /// There is more than one person if they have exactly the same position.
    pub people: &'a [Presence],
    pub centre: Vec2,
    /// The cell as convex polygons, with corners relative to the centre.
    pub pieces: Vec<Vec<Vec2>>,
    pub area: f64,
}

/// A vertex of the Delaunay triangulation: the people at one position.
struct Generator<'a> {
    people: &'a [Presence],
}

impl Generator<'_> {
    fn centre(&self) -> Vec2 {
        self.people[0].position
    }
}

impl HasPosition for Generator<'_> {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade_point(self.centre())
    }
}

impl<'a> Voronoi<'a> {
    /// Prepares to cut cells on a floor. `cut_off` is the largest radius of a cell. On open ground
    /// there are no cells unless `cut_off` is given.
    pub fn new(floor: &'a Floor, mesh: &'a Mesh, cut_off: Option<f64>) -> Self {
        let corner = |index: u32| Vec2::from_angle(TAU * f64::from(index) / f64::from(CORNERS));
        let cut_off =
            cut_off.map(|radius| (0..CORNERS).map(|index| radius * corner(index)).collect());
        Self { floor, mesh, cut_off }
    }

    /// Calls `visit` for each cell of a frame. People who are off the floor get no cell. Cutting a
    /// cell to the floor is costly, so `is_wanted` is asked first, with the corners of a box around
    /// the cell.
    pub fn for_each_cell(
        &self,
        frame: &[Presence],
        is_wanted: impl Fn(Vec2, Vec2) -> bool,
        mut visit: impl FnMut(&VoronoiCell),
    ) {
        // Adding zero turns -0 into 0, so that equal positions sort next to each other.
        let on_floor = |person: &Presence| {
            Some(Presence { position: self.floor.admit(person.position)? + 0.0, ..*person })
        };
        let mut people: Vec<_> = frame.iter().filter_map(on_floor).collect();
        people.sort_by(|a, b| {
            a.position.x.total_cmp(&b.position.x).then(a.position.y.total_cmp(&b.position.y))
        });
        let groups = people.chunk_by(|a, b| a.position == b.position);
        let generators = groups.map(|people| Generator { people }).collect();
        // The triangulation fails only on coordinates that no reader accepts.
        let Ok(triangles) = DelaunayTriangulation::<Generator>::bulk_load(generators) else {
            return;
        };
        let mut clipper = Clipper::default();
        for vertex in triangles.vertices() {
            let (people, centre) = (vertex.data().people, vertex.data().centre());
            // A cell starts as the cut-off circle, or else as the box around the floor.
            match (&self.cut_off, self.floor.bounds()) {
                (Some(circle), _) => clipper.start(circle),
                (None, Some((low, high))) => {
                    let corners = [low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y)];
                    clipper.start_from(centre, &corners);
                }
                (None, None) => return,
            }
            // Each Delaunay neighbour cuts away the half plane that is nearer to that neighbour.
            for edge in vertex.out_edges() {
                clipper.keep(Side::nearer_than(edge.to().data().centre() - centre));
            }
            let corners = clipper.corners().iter();
            let (low, high) = corners.fold((Vec2::ZERO, Vec2::ZERO), |(low, high), &corner| {
                (low.min(corner), high.max(corner))
            });
            if is_wanted(centre + low, centre + high) {
                let pieces = self.mesh.reachable(centre, clipper.corners());
                let area = pieces.iter().map(|piece| area(piece)).sum();
                if area > 0.0 {
                    visit(&VoronoiCell { people, centre, pieces, area });
                }
            }
        }
    }
}

impl VoronoiCell<'_> {
    /// Returns how much of the cell lies in `shape`, in m².
    pub fn overlap(&self, shape: &Floor, clipper: &mut Clipper) -> f64 {
        let mut total = 0.0;
        for piece in &self.pieces {
            // Areas have a sign, so the ring of a hole subtracts from the total.
            for ring in shape.rings() {
                clipper.start_from(self.centre, ring);
                Side::all_of(piece).for_each(|side| clipper.keep(side));
                total += area(clipper.corners());
            }
        }
        total.clamp(0.0, self.area)
    }
}
