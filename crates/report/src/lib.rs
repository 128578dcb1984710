//! Numbers and tracks as a page that needs nothing else, as SVG figures, and as a GIF.
//!
//! Glossary:
//! - *side*: one set of tracks, with its name. The first is the reference.
//! - *scene*: the sides on their floor, with one view and one clock.
//! - *plan*: a figure drawn on the floor. *chart*: any other figure.
//! - *reel*: a side's positions, packed for the player.
//!
//! All markup goes through maud, which escapes every value, so users' text stays text.

mod animation;
mod axes;
mod calibration;
mod charts;
mod decision;
mod figure;
mod layout;
mod mall;
mod number;
mod overview;
mod page;
mod palette;
mod plans;
mod player;
mod report;
mod scene;
mod sweep;
mod tables;
mod text;
mod verdict;
mod verification;
mod wording;

pub use animation::animation;
pub use calibration::{Calibration, Check, Fitted, Point, variation_chart};
pub use charts::{crowd_charts, diagram_chart};
pub use decision::{Choice, Sensed, Similar, decision_page, decision_svg};
pub use figure::Figure;
pub use layout::{LayoutReport, layout_plan};
pub use mall::{MallReport, mall_plan};
pub use overview::{Stage, figure_page, overview_page};
pub use plans::{Sketch, scenario_plan, track_plans};
pub use report::Report;
pub use scene::{Exhibit, Side};
pub use sweep::{Sweep, SweepRow};
pub use text::{crowd_text, diagram_text, paths_text};
pub use verification::{Case, Chart, Finding, verification_page};
