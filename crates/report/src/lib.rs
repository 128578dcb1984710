//! Shows numbers and tracks as an HTML page that needs no other file, as SVG figures, and as a GIF.
//!
//! Glossary:
//! - *set*: one table of tracks, with its name. The first set is the reference.
//! - *exhibit*: the sets that a report shows, on their floor, with one view and one clock.
//! - *plan*: a figure drawn on the floor. *chart*: any other figure.
//! - *key*: the lines under a figure's title that explain its colours.
//! - *reel*: the positions of one set, packed for the player.
//!
//! All markup goes through maud, which escapes every value, so users' text stays text.
//!
//! ```
//! use flaneur_report::{StageOverview, SweepTable, overview_page};
//!
//! let (command, output) = ("sim run", "tracks.parquet".into());
//! let stage = StageOverview { command, output, text: "12 people", notes: &[], picture: None };
//! let no_sweep = SweepTable { averaged_over: vec![], rows: vec![] };
//! let page = overview_page("Hall <1>", &[stage], &no_sweep, &[]);
//! assert!(page.contains("Hall &lt;1&gt;") && page.contains("12 people"));
//! ```

mod animation;
mod axes;
mod calibration;
mod charts;
mod decision;
mod exhibit;
mod figure;
mod layout;
mod mall;
mod number;
mod overview;
mod page;
mod palette;
mod plans;
mod player;
mod raster;
mod report;
mod report_page;
mod shorten;
mod sweep;
mod tables;
mod text;
mod variation;
mod verdict;
mod verification;
mod wording;

pub use animation::animation;
pub use calibration::{Calibration, Check, Fitted};
pub use charts::{crowd_charts, diagram_chart};
pub use decision::{DecisionDetails, Sensed, Similar, decision_page, decision_svg};
pub use exhibit::{Exhibit, TrackSet};
pub use figure::Figure;
pub use layout::{LayoutReport, layout_plan};
pub use mall::{MallReport, mall_plan};
pub use overview::{StageOverview, figure_page, overview_page};
pub use plans::{Sketch, scenario_plan, track_plans};
pub use report::Report;
pub use sweep::{SweepRow, SweepTable};
pub use text::{crowd_text, diagram_text, paths_text};
pub use variation::{Point, variation_chart};
pub use verification::{Case, Chart, Finding, verification_page};
