//! The groups of options that the measuring commands share.

use flaneur_base::{Error, Result};
use flaneur_metrics::Tolerance;

/// Where the star graph's nodes lie.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Deserialize, serde::Serialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum NodeLayout {
    /// The k-means centres of the reference's positions
    Centres,
    /// Three random sets, whose scores are averaged
    Random,
}

/// Declares a command. It has the given fields, followed by the fields of each group that is named
/// in brackets. The groups are `window`, `crowd`, `paths` and `page`. Serde cannot flatten a struct
/// and still refuse unknown keys, so this macro copies the fields into the command.
macro_rules! measuring_command {
    // The rule for each group adds its fields, and calls the macro again with the remaining groups.
    // This rule declares the struct when no group is left.
    ([] $(#[$attribute:meta])* pub struct $name:ident { $($fields:tt)* }) => {
        #[derive(Debug, Clone, clap::Args, serde::Deserialize, serde::Serialize)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        $(#[$attribute])*
        pub struct $name { $($fields)* }

        measuring_command! { @unset $name $($fields)* }
    };

    (@unset $name:ident $($(#[$attribute:meta])* $field:ident: $type:ty,)*) => {
        impl $name {
            /// Returns the command with no file and no option set.
            fn unset() -> Self {
                Self { $($field: Default::default()),* }
            }
        }
    };

    ([window $($rest:ident)*] $(#[$attribute:meta])* pub struct $name:ident { $($fields:tt)* }) => {
        measuring_command! { [$($rest)*] $(#[$attribute])* pub struct $name {
            $($fields)*
            /// Leave out what comes before this time
            #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
            start: Option<f64>,
            /// Leave out what comes after this time
            #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
            end: Option<f64>,
        } }

        impl $name {
            setters! {
                /// Leaves out what comes before this time, in seconds.
                start: f64,
                /// Leaves out what comes after this time, in seconds.
                end: f64,
            }

            fn window(&self) -> Result<super::inputs::TimeWindow> {
                super::inputs::TimeWindow::new(self.start, self.end)
            }
        }
    };

    ([crowd $($rest:ident)*] $(#[$attribute:meta])* pub struct $name:ident { $($fields:tt)* }) => {
        measuring_command! { [$($rest)*] $(#[$attribute])* pub struct $name {
            $($fields)*
            /// The floor: a plan in any format, or a scenario [default: open ground]
            #[arg(long)]
            floor: Option<PathBuf>,
            /// An area to measure in, once for each: NAME=X0,Y0,X1,Y1 or 'NAME=POLYGON ((…))'
            #[arg(long, value_name = "NAME=SHAPE", help_heading = "Crowd")]
            #[serde(default, deserialize_with = "crate::commands::one_or_more")]
            zone: Vec<String>,
            /// A line to count at, once for each: NAME=X0,Y0,X1,Y1
            #[arg(long, value_name = "NAME=ENDS", help_heading = "Crowd")]
            #[serde(default, deserialize_with = "crate::commands::one_or_more")]
            line: Vec<String>,
            /// Zones and lines as GeoJSON in metres, each with a `name`
            #[arg(long, value_name = "FILE", help_heading = "Crowd")]
            places: Option<PathBuf>,
            /// Speeds in zones and in the diagram are taken over this time [default: 0.4]
            #[arg(long, value_name = "SECONDS", help_heading = "Crowd")]
            speed_window: Option<f64>,
            /// The largest radius of a Voronoi cell [default: none for zones on a floor, or else 2]
            #[arg(long, value_name = "METRES", help_heading = "Crowd")]
            cut_off: Option<f64>,
        } }

        impl $name {
            setters! {
                /// The floor: a plan in any format, or a scenario.
                floor: impl Into<PathBuf>,
                /// Zones and lines as GeoJSON in metres.
                places: impl Into<PathBuf>,
                /// Speeds in zones and in the diagram are taken over this many seconds.
                speed_window: f64,
                /// The largest radius of a Voronoi cell, in metres.
                cut_off: f64,
            }

            /// Adds an area to measure in: `NAME=X0,Y0,X1,Y1` or `NAME=POLYGON ((…))`.
            #[must_use]
            pub fn zone(mut self, zone: impl Into<String>) -> Self {
                self.zone.push(zone.into());
                self
            }

            /// Adds a line to count at: `NAME=X0,Y0,X1,Y1`.
            #[must_use]
            pub fn line(mut self, line: impl Into<String>) -> Self {
                self.line.push(line.into());
                self
            }

            fn site_inputs(&self) -> Result<super::inputs::SiteInputs<'_>> {
                super::inputs::SiteInputs::new(self.floor.as_deref(), self.places.as_deref(), &self.zone, &self.line)
            }

            fn crowd_options(&self, step: f64) -> Result<flaneur_metrics::CrowdOptions> {
                flaneur_metrics::CrowdOptions::checked(step, self.speed_window, self.cut_off)
            }
        }
    };

    ([paths $($rest:ident)*] $(#[$attribute:meta])* pub struct $name:ident { $($fields:tt)* }) => {
        measuring_command! { [$($rest)*] $(#[$attribute])* pub struct $name {
            $($fields)*
            /// Tracks are sampled this often [default: 0.4]
            #[arg(long, value_name = "SECONDS", help_heading = "Paths")]
            step: Option<f64>,
            /// The smallest divider of the fractal dimension [default: 0.25]
            #[arg(long, value_name = "METRES", help_heading = "Paths")]
            divider_min: Option<f64>,
            /// The largest divider [default: 2]
            #[arg(long, value_name = "METRES", help_heading = "Paths")]
            divider_max: Option<f64>,
            /// The length of entropy's patterns, m [default: 2]
            #[arg(long, value_name = "M", help_heading = "Paths")]
            pattern: Option<usize>,
            /// Entropy's tolerance, in standard deviations [default: 0.2]
            #[arg(long, value_name = "SHARE", help_heading = "Paths")]
            tolerance: Option<f64>,
            /// Or in m/s, m/s² and radians: one value for all three series, or one for each
            #[arg(long, value_name = "R,…", value_delimiter = ',', help_heading = "Paths")]
            #[serde(default, deserialize_with = "crate::commands::one_or_more")]
            absolute_tolerance: Vec<f64>,
        } }

        impl $name {
            setters! {
                /// Tracks are sampled this often, in seconds.
                step: f64,
                /// The smallest divider, in metres. The fractal dimension measures a path in
                /// straight steps, and a divider is the length of those steps.
                divider_min: f64,
                /// The largest divider, in metres.
                divider_max: f64,
                /// The length of entropy's patterns.
                pattern: usize,
                /// Entropy's tolerance, in standard deviations.
                tolerance: f64,
            }

            /// Entropy's tolerance for speed, acceleration and turning, in m/s, m/s² and radians.
            #[must_use]
            pub fn absolute_tolerance(mut self, tolerance: [f64; 3]) -> Self {
                self.absolute_tolerance = tolerance.into();
                self
            }

            /// Returns the options for measuring paths, with defaults filled in. Fails if an option
            /// is invalid.
            fn path_options(&self) -> Result<flaneur_metrics::PathOptions> {
                let defaults = flaneur_metrics::PathOptions::default();
                let [smallest, largest] = defaults.dividers;
                let tolerance = super::options::tolerance(self.tolerance, &self.absolute_tolerance)?;
                flaneur_metrics::PathOptions {
                    step: self.step.unwrap_or(defaults.step),
                    dividers: [self.divider_min.unwrap_or(smallest), self.divider_max.unwrap_or(largest)],
                    pattern: self.pattern.unwrap_or(defaults.pattern),
                    tolerance: tolerance.unwrap_or(defaults.tolerance),
                }
                .checked()
            }
        }
    };

    // A command with this group must also have `crowd` and `paths`.
    ([page $($rest:ident)*] $(#[$attribute:meta])* pub struct $name:ident { $($fields:tt)* }) => {
        measuring_command! { [$($rest)*] $(#[$attribute])* pub struct $name {
            $($fields)*
            /// The report to write: .html, .json or .gif [default: only print the main figures]
            #[arg(short, long)]
            output: Option<PathBuf>,
            /// Also write every figure as SVG, the tables as CSV, the JSON and the GIF to this folder
            #[arg(long, value_name = "DIR")]
            export: Option<PathBuf>,
            /// The heading of the page [default: the files' names]
            #[arg(long)]
            title: Option<String>,
            /// For the intervals and the star graph's nodes [default: 1]
            #[arg(long)]
            seed: Option<u64>,
            /// How many nodes [default: 60]
            #[arg(long, help_heading = "Star graph")]
            nodes: Option<usize>,
            /// Where they lie [default: centres]
            #[arg(long, value_name = "LAYOUT", help_heading = "Star graph")]
            node_layout: Option<crate::NodeLayout>,
        } }

        impl $name {
            setters! {
                /// The report to write: a `.html`, `.json` or `.gif` file.
                output: impl Into<PathBuf>,
                /// A folder for every figure as SVG, the tables as CSV, the JSON and the GIF.
                export: impl Into<PathBuf>,
                /// The heading of the page.
                title: impl Into<String>,
                /// The seed for the intervals of the scores and for placing the star graph's nodes.
                seed: u64,
                /// How many nodes the star graph has. That measure compares how often people move
                /// from one node on the floor to another.
                nodes: usize,
                /// Where the star graph's nodes lie.
                node_layout: crate::NodeLayout,
            }

            /// Checks the options, and makes the job that reports on `files`.
            fn report_job<'a>(
                &'a self,
                files: Vec<&'a std::path::Path>,
                window: super::inputs::TimeWindow,
            ) -> Result<super::report_job::ReportJob<'a>> {
                let defaults = flaneur_metrics::CompareOptions::default();
                let path = self.path_options()?;
                let crowd = self.crowd_options(path.step)?;
                let options = flaneur_metrics::CompareOptions {
                    path,
                    speed_window: crowd.speed_window,
                    cut_off: crowd.cut_off,
                    nodes: self.nodes.unwrap_or(defaults.nodes),
                    node_layout: match self.node_layout {
                        Some(crate::NodeLayout::Centres) => flaneur_metrics::NodeLayout::Centres,
                        Some(crate::NodeLayout::Random) => flaneur_metrics::NodeLayout::Random,
                        None => defaults.node_layout,
                    },
                    seed: self.seed.unwrap_or(defaults.seed),
                };
                super::report_job::ReportJob {
                    files,
                    window,
                    options: options.checked()?,
                    site: self.site_inputs()?,
                    title: self.title.as_deref(),
                    output: self.output.as_deref(),
                    export: self.export.as_deref(),
                }
                .checked()
            }
        }
    };
}

/// Combines `--tolerance` and `--absolute-tolerance`, of which at most one may be given.
pub(super) fn tolerance(share: Option<f64>, absolute: &[f64]) -> Result<Option<Tolerance>> {
    match (share, absolute) {
        (share, []) => Ok(share.map(Tolerance::Deviations)),
        (None, &[for_all]) => Ok(Some(Tolerance::Absolute([for_all; 3]))),
        (None, &[speed, acceleration, turning]) => {
            Ok(Some(Tolerance::Absolute([speed, acceleration, turning])))
        }
        (Some(_), _) => {
            Err(Error::new("both --tolerance and --absolute-tolerance are given", "leave one out"))
        }
        _ => Err(Error::new(
            format!("--absolute-tolerance has {} values", absolute.len()),
            "give one, or three: for speed, acceleration and turning",
        )),
    }
}
