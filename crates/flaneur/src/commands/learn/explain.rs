//! `flaneur learn explain`

use std::path::PathBuf;

use flaneur_base::{Error, Result, Vec2, quote, quoted_list, write_file};
use flaneur_formats::output_extension;
use flaneur_geometry::Floor;
use flaneur_learn::{
    Explanation, Library, Moment, Policy, Rng, SimilarSample, moment, way_finder_of,
};
use flaneur_perception::{Percept, Settings, sight_lines};
use flaneur_report::{DecisionDetails, Sensed, Similar, decision_page, decision_svg};
use flaneur_tracks::Id;
use rand::SeedableRng;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::commands::storage::open_library;
use crate::commands::{DEFAULT_SEED, Stage, label, load_tracks, read_site, run};
use crate::{Preset, Summary};

const EXTENSIONS: &[&str] = &["html", "svg"];

/// Draw one decision: what someone sensed, the samples found, their clusters and the action.
#[derive(Debug, Clone, clap::Args, Deserialize, serde::Serialize)]
#[serde(deny_unknown_fields)]
#[command(
    after_help = "Example:\n  flaneur learn explain sim.csv --library crowd.library --floor floor.wkt --id 7 --time 12.4 -o why.html"
)]
pub struct Explain {
    /// Tracks, simulated or recorded
    input: PathBuf,
    /// The library to look the moment up in
    #[arg(long)]
    library: PathBuf,
    /// Whose decision
    #[arg(long, allow_negative_numbers = true)]
    #[serde(deserialize_with = "number_or_name")]
    id: String,
    /// When, in the seconds of the tracks
    #[arg(long, allow_negative_numbers = true)]
    time: f64,
    /// The floor: a plan in any format, or a scenario [default: open ground]
    #[arg(long)]
    floor: Option<PathBuf>,
    /// The learned model's variant [default: default]
    #[arg(long)]
    preset: Option<Preset>,
    /// For the decision's random draws [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// The drawing to write: .html or .svg
    #[arg(short, long)]
    output: PathBuf,
}

impl Explain {
    /// Draws the decision that `library` gives for the person `id` of `tracks` at `time`. The
    /// drawing is written to `output`.
    pub fn new(
        tracks: impl Into<PathBuf>,
        library: impl Into<PathBuf>,
        id: impl ToString,
        time: f64,
        output: impl Into<PathBuf>,
    ) -> Self {
        let (input, library, output) = (tracks.into(), library.into(), output.into());
        with_defaults! { input: input, library: library, id: id.to_string(), time: time, output: output; floor preset seed }
    }

    setters! {
        /// The floor: a plan in any format, or a scenario. Without it, the ground is open.
        floor: impl Into<PathBuf>,
        /// The learned model's variant.
        preset: Preset,
        /// The seed for the random numbers that the decision uses.
        seed: u64,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        run(self)
    }

    /// Asks the library what it would decide at `moment`, and why.
    fn look_up(&self, library: &Library, moment: &Moment) -> Result<Explanation> {
        let names = || library.gaits().iter().map(|gait| &gait.name);
        let gait_index = names().position(|name| *name == moment.gait).ok_or_else(|| {
            let (wanted, known) = (quote(&moment.gait), quoted_list(names()));
            let cause = format!("the library has no gait {wanted}, only {known}");
            Error::new(cause, "choose another moment, or add samples with `flaneur learn add`")
        })?;
        let policy = Policy::new(library, self.preset.unwrap_or(Preset::Default).inner());
        let mut rng = Rng::seed_from_u64(self.seed.unwrap_or(DEFAULT_SEED));
        policy.explain(&moment.sample.percept, gait_index, &mut rng).ok_or_else(|| {
            Error::new("no sample can be compared with this moment", "check the tracks' units")
        })
    }
}

impl Stage for Explain {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        let inputs = [&mut self.input, &mut self.library].into_iter().chain(&mut self.floor);
        (inputs.collect(), Some(&mut self.output))
    }

    fn check(&self) -> Result<()> {
        output_extension(&self.output, EXTENSIONS).map(drop)
    }

    fn perform(&self) -> Result<Summary> {
        let (mut notes, library) = (Vec::new(), open_library(&self.library)?);
        let floor = read_site(self.floor.as_deref(), &mut notes)?.floor;
        let (tracks, id) = (load_tracks(&self.input, &mut notes)?, Id::parse(&self.id));
        let way_finder = way_finder_of(self.preset.unwrap_or(Preset::Default).inner(), &floor);
        let moment =
            moment((&tracks, &*way_finder), library.settings(), (&id, self.time), &mut notes)
                .map_err(|error| error.in_file(&self.input))?;
        let explanation =
            self.look_up(&library, &moment).map_err(|error| error.in_file(&self.library))?;
        // Novelty is the distance to the nearest sample, divided by the distance at which a sample
        // counts as far.
        if explanation.decision.novelty > 1.0 {
            notes.push("extrapolating: even the nearest sample is far from this moment".into());
        }
        let simulated = library.simulated_samples();
        if simulated > 0 {
            notes.push(format!(
                "{simulated} of the library's {} samples are simulated",
                library.samples()
            ));
        }

        let sensed = sensed(&moment, &floor, library.settings(), label(&self.input, &tracks));
        let choice = choice(&moment, &explanation);
        let title = format!("person {} at {} s", id.quoted(), self.time);
        let text = format!(
            "This is {title} in {}: {}",
            sensed.source,
            describe_decision(&moment, &sensed, &choice)
        );
        let drawing = match output_extension(&self.output, EXTENSIONS)? {
            "svg" => decision_svg(&title, &sensed, &choice),
            _ => decision_page(&title, &text, (&sensed, &choice), &notes),
        };
        write_file(&self.output, drawing.as_bytes())?;
        Ok(Summary::new(text, notes, figures(&moment, &choice)))
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}

/// Reads an id that a pipeline gives as a number or as text.
fn number_or_name<'de, D: serde::Deserializer<'de>>(
    from: D,
) -> std::result::Result<String, D::Error> {
    Ok(match toml::Value::deserialize(from)? {
        toml::Value::String(name) => name,
        number => number.to_string(),
    })
}

/// What the person sensed, in the floor's coordinates, for the drawing.
fn sensed<'a>(
    moment: &'a Moment,
    floor: &'a Floor,
    settings: Settings,
    source: String,
) -> Sensed<'a> {
    let (Moment { frame, body, .. }, percept) = (moment, &moment.sample.percept);
    let reach = settings.reach(body.velocity.length());
    let is_sensed = |at: Vec2| at.distance(body.position) < reach && floor.sees(body.position, at);
    let lines = sight_lines(frame.to_local(body.velocity)).into_iter().zip(percept.wall_distance);
    Sensed {
        source,
        floor,
        trail: &moment.trail,
        to_target: frame.to_world(Vec2::X * f64::from(percept.target_distance)),
        reach,
        sight_lines: lines.map(|(line, length)| frame.to_world(line * f64::from(length))).collect(),
        others: Vec::from_iter(
            moment
                .others
                .iter()
                .map(|other| (other.position, other.velocity, is_sensed(other.position))),
        ),
        values: Percept::names().into_iter().zip(percept.values().iter().copied()).collect(),
    }
}

/// The samples and the decision, for the drawing. They are in the walker's frame, whose x axis
/// points at the target.
fn choice(moment: &Moment, explanation: &Explanation) -> DecisionDetails {
    let action = moment.sample.action;
    let similar = |sample: &SimilarSample| Similar {
        velocity: sample.velocity,
        novelty: sample.novelty.into(),
        cluster: sample.cluster,
    };
    DecisionDetails {
        found: explanation.found.iter().map(similar).collect(),
        chosen_cluster: explanation.chosen_cluster,
        is_regressed: explanation.is_regressed,
        before: moment.frame.to_local(moment.body.velocity),
        estimate: explanation.estimate,
        decided: explanation.decision.velocity,
        taken: Vec2::from_angle(action.direction.into()) * f64::from(action.speed),
    }
}

/// Describes the decision in a few sentences.
fn describe_decision(moment: &Moment, sensed: &Sensed, choice: &DecisionDetails) -> String {
    let in_words = |velocity: Vec2| {
        let (speed, degrees) = (velocity.length(), velocity.to_angle().to_degrees());
        // In the walker's frame the target lies along x, and positive angles are to the left.
        match degrees.round() {
            0.0 => format!("{speed:.2} m/s, straight at the target"),
            right @ ..0.0 => format!("{speed:.2} m/s, {}° right of the target", -right),
            left => format!("{speed:.2} m/s, {left}° left of the target"),
        }
    };
    let sizes = choice.sizes();
    let clusters = match sizes.iter().filter(|&&size| size > 0).count() {
        1 => "form one cluster".into(),
        count => format!(
            "form {count} clusters, and the one of {} is chosen",
            sizes[choice.chosen_cluster]
        ),
    };
    format!(
        "{} at {}, in {}, sensing {} of the others.\nThe {} nearest samples {clusters}. Its {} gives {}.\n\
         The model decides on {}. The track's next step is {}.",
        quote(&moment.gait),
        in_words(choice.before),
        moment.sample.percept.situation().name(),
        sensed.others.iter().filter(|&&(_, _, is_sensed)| is_sensed).count(),
        choice.found.len(),
        if choice.is_regressed { "regression" } else { "mean" },
        in_words(choice.estimate),
        in_words(choice.decided),
        in_words(choice.taken),
    )
}

/// The decision as JSON.
fn figures(moment: &Moment, choice: &DecisionDetails) -> Value {
    let percept = &moment.sample.percept;
    let values =
        Percept::names().into_iter().zip(percept.values().iter().map(|&number| json!(number)));
    let sample = |similar: &Similar| json!({"velocity": similar.velocity.to_array(), "farness": similar.novelty, "cluster": similar.cluster});
    json!({
        "gait": moment.gait,
        "situation": percept.situation().name(),
        "sensed": Map::from_iter(values),
        "samples": Vec::from_iter(choice.found.iter().map(sample)),
        "chosen_cluster": choice.chosen_cluster,
        "estimate": choice.estimate.to_array(),
        "decided": choice.decided.to_array(),
        "taken": choice.taken.to_array(),
    })
}
