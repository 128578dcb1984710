//! The tables that describe a building: floors, places, services, attractors and links.

use std::path::PathBuf;
use std::sync::Arc;

use flaneur_base::Vec2;
use flaneur_grid::AttractorForm;
use flaneur_site::Site;

use super::named::Named;
use super::values::{Amount, ShapeSpec};

/// One storey, with everything that stands on it.
#[derive(Debug, Clone, Default)]
pub struct StoreySpec {
    /// It is needed unless there is a `map`.
    pub floor: Option<FloorSpec>,
    /// The two ends of each door.
    pub doors: Named<[Vec2; 2]>,
    pub zones: Named<ShapeSpec>,
    /// The two ends of each line at which people are counted.
    pub lines: Named<[Vec2; 2]>,
    pub spots: Named<Vec<Vec2>>,
    pub services: Named<ServiceSpec>,

    /// Grid only: a picture of the walls, in place of `floor`.
    pub map: Option<PathBuf>,
    /// Grid only: a picture of the entrances and the attractors of the `map`.
    pub features: Option<PathBuf>,
    /// Grid only. If there are no attractors, each zone of a `floor` is a shop, and each group of
    /// spots is a bench.
    pub attractors: Named<AttractorSpec>,
    /// Grid only: entrances besides the doors in the outer walls.
    pub entrances: Named<ShapeSpec>,
    /// Grid only: the corridors, which replace the corridors found from the picture or the floor.
    pub corridors: Option<Vec<ShapeSpec>>,
}

/// The `[floor]` table.
#[derive(Debug, Clone)]
pub struct FloorSpec {
    pub base: FloorBase,
    /// The metres for one pixel, letter or unit of a file or a drawing.
    pub scale: Option<f64>,
    /// Whether the lower left corner of the base is moved to the origin.
    pub from_corner: bool,
    /// These are taken out of the floor.
    pub obstacles: Vec<ShapeSpec>,
    /// These are added to the floor, after the obstacles are taken out.
    pub openings: Vec<ShapeSpec>,
}

/// What a floor is before its obstacles, openings and doors are applied.
#[derive(Debug, Clone)]
pub enum FloorBase {
    Outline(ShapeSpec),
    /// A floor plan with its named places.
    File(PathBuf),
    /// A drawing in letters.
    Ascii(String),
    /// A site in memory, with its named places.
    Site(Arc<Site>),
}

impl FloorSpec {
    pub fn new(base: FloorBase) -> Self {
        Self { base, scale: None, from_corner: false, obstacles: Vec::new(), openings: Vec::new() }
    }

    pub fn outline(shape: ShapeSpec) -> Self {
        Self::new(FloorBase::Outline(shape))
    }

    pub fn site(site: impl Into<Arc<Site>>) -> Self {
        Self::new(FloorBase::Site(site.into()))
    }
}

/// Servers with one queue.
#[derive(Debug, Clone, PartialEq)]
pub struct ServiceSpec {
    /// Where a customer stands at each server.
    pub servers: Vec<Vec2>,
    /// The corners of the queue, from its head to its end.
    pub queue: Vec<Vec2>,
    /// The distance between two people in the queue.
    pub spacing: Option<f64>,
    /// How long it takes to serve one customer.
    pub time: Amount,
    /// Grid only: the key `type`, by which a kind of visitor likes or dislikes the service.
    pub category: Option<String>,
    /// Grid only.
    pub attraction: Option<f64>,
}

impl ServiceSpec {
    const USUAL_SPACING: f64 = 0.8;

    pub fn new(servers: Vec<Vec2>, queue: Vec<Vec2>, time: Amount) -> Self {
        Self { servers, queue, spacing: None, time, category: None, attraction: None }
    }

    pub(crate) fn spacing_or_usual(&self) -> f64 {
        self.spacing.unwrap_or(Self::USUAL_SPACING)
    }
}

/// A shop, a window or a bench on the grid.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct AttractorSpec {
    /// Without it, the attractor is the zone or the group of spots of the same name.
    pub area: Option<ShapeSpec>,
    pub form: Option<AttractorForm>,
    /// The key `type`, by which a kind of visitor likes or dislikes the attractor.
    pub category: Option<String>,
    pub attraction: Option<f64>,
    /// The dwell time.
    pub hold: Option<Amount>,
    /// The share of a shop's visitors who buy something.
    pub buy: Option<f64>,
}

/// An escalator or stairs between two storeys of the grid.
#[derive(Debug, Clone, PartialEq)]
pub struct LinkSpec {
    pub form: LinkForm,
    /// The name of the storey where the link starts.
    pub from: String,
    /// The name of the storey where the link ends.
    pub to: String,
    /// The landing on the first storey.
    pub start: ShapeSpec,
    /// The landing on the second storey. By default it lies straight above or below `start`.
    pub end: Option<ShapeSpec>,
    /// How long a ride takes.
    pub seconds: Option<f64>,
    /// How many people the link takes in a minute.
    pub per_minute: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LinkForm {
    /// It goes one way.
    Escalator,
    /// They go both ways.
    Stairs,
}
