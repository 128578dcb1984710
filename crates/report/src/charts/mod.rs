//! Figures of one number against another.

mod diagram;
mod distribution;
mod legend;
mod over_time;
mod space_time;
mod states;

pub use diagram::diagram_chart;
pub(crate) use diagram::flow_chart;
pub(crate) use distribution::distribution;
pub(crate) use legend::colour;
pub use over_time::crowd_charts;
pub(crate) use space_time::space_time;
pub(crate) use states::state_charts;
