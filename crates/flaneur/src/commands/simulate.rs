//! `flaneur sim run`

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, Vec2, counted, in_range};
use flaneur_floor::Planner;
use flaneur_formats::{Layout, TrackWriter, output_extension, read_arrivals};
use flaneur_learn::Library;
use flaneur_sim::{Demand, Ending, Learned, Motion, Outcome, Reynolds, Sink, simulate};
use flaneur_tracks::{Arrival, Id, Source, arrivals_of};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::{DEFAULT_SEED, Stage, load_tracks, read_floor};
use crate::Summary;

/// A month, in seconds.
const MAX_DURATION: f64 = 31.0 * 86_400.0;
/// With more than this share of far queries, the run gets a note.
const MANY_FAR: f64 = 0.1;

/// What gives agents their next velocity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Model {
    /// Move as the most similar samples of a library did
    Learned,
    /// Reynolds's rules: seek, arrive, avoid obstacles, avoid people
    Reynolds,
}

/// A variant of the learned model.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Preset {
    /// The most realistic one
    Default,
    /// As published by Torrens, Li and Griffin (2011)
    Paper,
}

/// Simulate a crowd, and write its tracks.
#[derive(Debug, Clone, clap::Args, serde::Deserialize)]
#[serde(deny_unknown_fields)]
#[command(
    after_help = "Example:\n  flaneur sim run --library crowd.library --floor floor.wkt --replay tracks.parquet -o sim.csv"
)]
pub struct Simulate {
    /// The motion model [default: learned]
    #[arg(long)]
    model: Option<Model>,
    /// The learned model's library, from `learn build-library`
    #[arg(long)]
    library: Option<PathBuf>,
    /// The learned model's variant [default: default]
    #[arg(long)]
    preset: Option<Preset>,
    /// The walkable area as WKT, in metres [default: open ground]
    #[arg(long)]
    floor: Option<PathBuf>,
    /// Who enters: CSV with the header id,t,x,y,vx,vy,goal_x,goal_y
    #[arg(long)]
    arrivals: Option<PathBuf>,
    /// Take the arrivals from these tracks instead
    #[arg(long, value_name = "TRACKS")]
    replay: Option<PathBuf>,
    /// One seed gives one result, on any number of threads [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// Stop this many seconds after the first arrival [default: when all have arrived]
    #[arg(long)]
    duration: Option<f64>,
    /// The tracks to write: .parquet or .csv
    #[arg(short, long)]
    output: PathBuf,
}

impl Simulate {
    /// Simulates the people listed in the CSV file `arrivals`, and writes the tracks `output`.
    pub fn from_arrivals(arrivals: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self { arrivals: Some(arrivals.into()), ..Self::writing(output.into()) }
    }

    /// Simulates the people of `tracks` anew, and writes the tracks `output`.
    pub fn from_replay(tracks: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self { replay: Some(tracks.into()), ..Self::writing(output.into()) }
    }

    setters! {
        /// The motion model. Without it, the learned one.
        model: Model,
        /// The learned model's library.
        library: impl Into<PathBuf>,
        /// The learned model's variant.
        preset: Preset,
        /// The walkable area as WKT. Without it, the ground is open.
        floor: impl Into<PathBuf>,
        /// One seed gives one result.
        seed: u64,
        /// Stops this many seconds after the first arrival.
        duration: f64,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        super::run(self)
    }

    fn writing(output: PathBuf) -> Self {
        let (model, preset, seed, duration) = (None, None, None, None);
        Self {
            model,
            library: None,
            preset,
            floor: None,
            arrivals: None,
            replay: None,
            seed,
            duration,
            output,
        }
    }

    fn demand_file(&self) -> Result<&Path> {
        match (&self.arrivals, &self.replay) {
            (Some(path), None) | (None, Some(path)) => Ok(path),
            _ => Err(Error::new(
                "the run needs one list of who enters",
                "give either --arrivals or --replay",
            )),
        }
    }

    fn read_arrivals(&self, notes: &mut Vec<String>) -> Result<Vec<Arrival>> {
        let Some(path) = &self.replay else { return read_arrivals(self.demand_file()?, notes) };
        let tracks = load_tracks(path, notes)?;
        let arrivals = arrivals_of(&tracks);
        let rule = "last under 2 s, or end within 2 m of their start";
        if arrivals.is_empty() {
            let cause = format!("there is nobody to replay: all tracks {rule}");
            return Err(
                Error::new(cause, "check the units with `flaneur tracks info`").in_file(path)
            );
        }
        if let left @ 1.. = tracks.tracks.len() - arrivals.len() {
            notes.push(format!(
                "not replayed: {left} of {} tracks, which {rule}",
                tracks.tracks.len()
            ));
        }
        Ok(arrivals)
    }

    fn write_tracks(&self, demand: &Demand, motion: &impl Motion) -> Result<Outcome> {
        let has_names = demand.arrivals().iter().any(|arrival| arrival.id.as_number().is_none());
        let layout = Layout { has_names, gaits: Vec::new(), source: Source::Simulated };
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} arrived, {msg} s simulated");
        let bar = ProgressBar::new(demand.arrivals().len() as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_finish(ProgressFinish::AndClear);
        let mut sink =
            Recorder { writer: TrackWriter::create(&self.output, layout)?, bar, shown: -1.0 };
        let outcome =
            simulate(demand, motion, self.seed.unwrap_or(DEFAULT_SEED), self.duration, &mut sink)?;
        sink.writer.finish()?;
        Ok(outcome)
    }
}

impl Stage for Simulate {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        let inputs = [&mut self.library, &mut self.floor, &mut self.arrivals, &mut self.replay];
        (inputs.into_iter().flatten().collect(), Some(&mut self.output))
    }

    fn check(&self) -> Result<()> {
        output_extension(&self.output, TrackWriter::EXTENSIONS)?;
        self.demand_file()?;
        self.duration
            .map(|seconds| in_range("--duration", seconds, 0.1..=MAX_DURATION))
            .transpose()?;
        match self.model.unwrap_or(Model::Learned) {
            Model::Learned if self.library.is_none() => Err(Error::new(
                "the learned model has no library",
                "give --library a file from `flaneur learn build-library`, or use --model reynolds",
            )),
            Model::Reynolds if self.library.is_some() || self.preset.is_some() => Err(Error::new(
                "--library and --preset are for the learned model alone",
                "leave them out, or use --model learned",
            )),
            _ => Ok(()),
        }
    }

    fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let floor = read_floor(self.floor.as_deref())?;
        let planner = Planner::new(&floor);
        let (library, arrivals) = rayon::join(
            || self.library.as_deref().map(Library::open).transpose(),
            || self.read_arrivals(&mut notes),
        );
        let file = self.demand_file()?;
        let demand = Demand::new(&planner, arrivals?, &mut notes).map_err(|e| e.in_file(file))?;
        let outcome = match &library? {
            None => self.write_tracks(&demand, &Reynolds)?,
            Some(library) => {
                let preset = match self.preset {
                    Some(Preset::Paper) => flaneur_learn::Preset::Paper,
                    Some(Preset::Default) | None => flaneur_learn::Preset::Default,
                };
                let model = Learned::new(library, preset, &demand).map_err(|e| e.in_file(file))?;
                self.write_tracks(&demand, &model)?
            }
        };
        let text = describe(&outcome, &mut notes);
        Ok(Summary::new(text, notes, outcome))
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}

struct Recorder {
    writer: TrackWriter,
    /// Hidden unless standard error is a terminal.
    bar: ProgressBar,
    shown: f64,
}

impl Sink for Recorder {
    fn row(&mut self, id: &Id, time: f64, position: Vec2) -> Result<()> {
        self.writer.row(id, time, position, 0)
    }

    fn progress(&mut self, elapsed: f64, arrived: usize) {
        if elapsed >= self.shown + 1.0 {
            self.shown = elapsed;
            self.bar.set_position(arrived as u64);
            self.bar.set_message(format!("{elapsed:.0}"));
        }
    }
}

fn describe(outcome: &Outcome, notes: &mut Vec<String>) -> String {
    let Outcome { people, arrived, tally, .. } = outcome;
    let mut text =
        format!("Simulated {:.1} s: {arrived} of {people} arrived.", outcome.end - outcome.start);
    if tally.queries > 0 {
        let far = tally.far_queries as f64 / tally.queries as f64;
        text += &format!(
            " {:.1}% of {} queries were far from every sample.",
            100.0 * far,
            tally.queries
        );
        if far > MANY_FAR {
            notes.push("the library has little like this crowd or place; add samples that are, or trust the run less".into());
        }
    }
    if outcome.ending == Ending::Deadlock {
        notes.push("deadlock: for a minute, nobody came nearer to their goal".into());
    }
    for (what, ids) in
        [("did not arrive", &outcome.not_arrived), ("did not enter", &outcome.not_entered)]
    {
        const LISTED: usize = 20;
        let listed: Vec<_> = ids.iter().take(LISTED).map(Id::quoted).collect();
        let more = if ids.len() > LISTED {
            format!(" and {} more", ids.len() - LISTED)
        } else {
            String::new()
        };
        notes.extend((!ids.is_empty()).then(|| format!("{what}: {}{more}", listed.join(", "))));
    }
    if outcome.delayed > 0 {
        let (who, longest) = (counted(outcome.delayed, "arrival"), outcome.longest_delay);
        notes.push(format!("{who} waited for room to enter, for up to {longest:.1} s"));
    }
    text
}
