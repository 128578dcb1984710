//! The groups of options that the measuring commands share.

use std::path::Path;

use flaneur_base::{Error, Result, in_range};
use flaneur_geometry::Places;
use flaneur_metrics::STEP;
use flaneur_tracks::{MAX_TIME, Tracks};

use crate::commands::load_tracks;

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

/// Declares a command with its own fields, and then those of each group named. Serde cannot
/// flatten a struct and still refuse unknown keys, so the fields are written in.
macro_rules! measuring_command {
    ([] $(#[$attribute:meta])* pub struct $name:ident { $($fields:tt)* }) => {
        #[derive(Debug, Clone, clap::Args, serde::Deserialize, serde::Serialize)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        $(#[$attribute])*
        pub struct $name { $($fields)* }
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

            fn window(&self) -> Result<super::options::Window> {
                super::options::Window::new(self.start, self.end)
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

            fn ground(&self) -> Result<super::options::Ground<'_>> {
                super::options::Ground::new(self.floor.as_deref(), self.places.as_deref(), &self.zone, &self.line)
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
                /// The smallest divider of the fractal dimension, in metres.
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

            fn path_options(&self) -> Result<flaneur_metrics::PathOptions> {
                let usual = flaneur_metrics::PathOptions::default();
                let tolerance = super::options::tolerance(self.tolerance, &self.absolute_tolerance)?;
                flaneur_metrics::PathOptions {
                    step: self.step.unwrap_or(usual.step),
                    dividers: [
                        self.divider_min.unwrap_or(usual.dividers[0]),
                        self.divider_max.unwrap_or(usual.dividers[1]),
                    ],
                    pattern: self.pattern.unwrap_or(usual.pattern),
                    tolerance: tolerance.unwrap_or(usual.tolerance),
                }
                .checked()
            }
        }
    };

    // Needs `crowd` and `paths`.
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
                /// For the intervals and the star graph's nodes.
                seed: u64,
                /// How many nodes the star graph has.
                nodes: usize,
                /// Where they lie.
                node_layout: crate::NodeLayout,
            }

            fn study<'a>(&'a self, files: Vec<&'a std::path::Path>, window: super::options::Window) -> Result<super::study::Study<'a>> {
                let path = self.path_options()?;
                let crowd = self.crowd_options(path.step)?;
                let options = flaneur_metrics::Options {
                    path,
                    speed_window: crowd.speed_window,
                    cut_off: crowd.cut_off,
                    nodes: flaneur_base::in_range("--nodes", self.nodes.unwrap_or(60), 2..=1000)?,
                    node_layout: match self.node_layout {
                        Some(crate::NodeLayout::Random) => flaneur_metrics::NodeLayout::Random,
                        _ => flaneur_metrics::NodeLayout::Centres,
                    },
                    seed: self.seed.unwrap_or(crate::commands::DEFAULT_SEED),
                };
                let (title, output, export) = (self.title.as_deref(), self.output.as_deref(), self.export.as_deref());
                super::study::Study { files, window, ground: self.ground()?, options, title, output, export }.checked()
            }
        }
    };
}

pub(super) fn tolerance(
    share: Option<f64>,
    absolute: &[f64],
) -> Result<Option<flaneur_metrics::Tolerance>> {
    use flaneur_metrics::Tolerance;
    match (share, absolute) {
        (share, []) => Ok(share.map(Tolerance::Deviations)),
        (None, &[one]) => Ok(Some(Tolerance::Absolute([one; 3]))),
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

/// The stretch of time that is measured.
#[derive(Debug, Clone, Copy)]
pub(super) struct Window(f64, f64);

impl Window {
    pub const ALL: Self = Self(-MAX_TIME, MAX_TIME);

    pub fn new(start: Option<f64>, end: Option<f64>) -> Result<Self> {
        let start = in_range("--start", start.unwrap_or(-MAX_TIME), -MAX_TIME..=MAX_TIME)?;
        match in_range("--end", end.unwrap_or(MAX_TIME), -MAX_TIME..=MAX_TIME)? {
            end if end > start => Ok(Self(start, end)),
            end => Err(Error::new(
                format!("--end {end} is not after --start {start}"),
                "give an earlier start, or a later end",
            )),
        }
    }

    pub fn load(self, path: &Path, notes: &mut Vec<String>) -> Result<Tracks> {
        let table = load_tracks(path, notes)?;
        let (first, last) = table.period();
        if first >= self.0 && last <= self.1 {
            return Ok(table);
        }
        table.between(self.0, self.1).ok_or_else(|| {
            let remedy = format!("its times run from {first} to {last} s");
            Error::new("--start and --end leave no row", remedy).in_file(path)
        })
    }
}

/// The floor and the places on it, before their files are read.
#[derive(Debug)]
pub(super) struct Ground<'a> {
    floor: Option<&'a Path>,
    file: Option<&'a Path>,
    places: Places,
}

impl<'a> Ground<'a> {
    pub fn new(
        floor: Option<&'a Path>,
        file: Option<&'a Path>,
        zones: &[String],
        lines: &[String],
    ) -> Result<Self> {
        let mut places = Places::default();
        zones.iter().try_for_each(|text| flaneur_formats::parse_zone(text, &mut places))?;
        lines.iter().try_for_each(|text| flaneur_formats::parse_line(text, &mut places))?;
        Ok(Self { floor, file, places })
    }

    pub fn files(&self) -> impl Iterator<Item = &'a Path> + use<'a> {
        self.floor.into_iter().chain(self.file)
    }

    /// The cells of a scenario for the grid model. What is wrong with it is for a run to say.
    pub fn map(&self) -> Option<flaneur_grid::Map> {
        let path = self.floor.filter(|own| flaneur_scenario::is_scenario(own))?;
        let file = flaneur_scenario::ScenarioFile::read(path, &mut Vec::new()).ok()?;
        file.mall(&mut Vec::new()).ok().map(|own| own.map)
    }

    /// The floor's own zones and lines count unless others are given.
    pub fn read(&self, notes: &mut Vec<String>) -> Result<(flaneur_geometry::Floor, Places)> {
        let (mut places, plan) =
            (self.places.clone(), crate::commands::read_site(self.floor, notes)?);
        self.file.iter().try_for_each(|path| flaneur_formats::read_places(path, &mut places))?;
        let has_none = places.zones.is_empty() && places.lines.is_empty();
        Ok((plan.floor, if has_none { plan.places } else { places }))
    }
}

/// The step of the coarsest set, but no more than the usual one: PedPy measures at every frame.
pub(super) fn own_step(tables: &[Tracks]) -> f64 {
    let coarsest = tables.iter().filter_map(Tracks::usual_step).reduce(f64::max).unwrap_or(STEP);
    // Times that were rounded in a file hide the true step: 0.0333 for a thirtieth.
    let rate = (1.0 / coarsest).round().max(1.0);
    let is_rounded = (coarsest - 1.0 / rate).abs() < 7e-4;
    if is_rounded { 1.0 / rate } else { coarsest }.clamp(0.01, STEP)
}
