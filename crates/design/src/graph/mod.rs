//! The planar graph of a layout.

mod assemble;
mod check;
mod difference;
mod edit;
mod layout;
mod locks;
mod names;
mod shape;
mod stretches;

pub(crate) use assemble::{PlotMarker, Stroke};
pub use layout::{EdgeKind, EntrancePlace, Layout, Plot};
pub(crate) use layout::{LayoutEdge, LayoutEntrance, LayoutNode, PlotShape};
pub use shape::PlotDoor;
pub(crate) use stretches::Stretch;
