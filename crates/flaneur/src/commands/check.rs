//! `flaneur sim check`

use std::path::PathBuf;

use flaneur_base::{Error, Result, Vec2, counted, in_range, quote, quoted_list, write_file};
use flaneur_formats::output_extension;
use flaneur_geometry::Planner;
use flaneur_grid::Form;
use flaneur_report::{Sketch, figure_page, mall_plan, scenario_plan};
use flaneur_scenario::{Mall, Overrides, ScenarioFile, is_scenario};
use flaneur_sim::scenario::{CheckedScenario, Condition, Target};
use flaneur_site::{Site, to_geojson};
use serde_json::json;

use super::{Stage, file_name, keep_inputs};
use crate::Summary;

const EXTENSIONS: &[&str] = &["html", "svg", "geojson", "wkt"];
const MOST_ROUTES: usize = 150;

/// Check a scenario or a floor plan, and draw it or convert it.
#[derive(Debug, Clone, clap::Args, serde::Deserialize, serde::Serialize)]
#[serde(deny_unknown_fields)]
#[command(
    after_help = "Examples:\n  flaneur sim check bank.toml -o bank.html\n  flaneur sim check plan.png --scale 0.05 -o floor.geojson"
)]
pub struct CheckScenario {
    /// A scenario (.toml), or a floor as WKT, GeoJSON, a shapefile, DXF, an image or ASCII art
    input: PathBuf,
    /// The metres for one pixel, letter or unit of a floor
    #[arg(long, value_name = "METRES")]
    scale: Option<f64>,
    /// A drawing (.html or .svg), or the floor in metres (.geojson or .wkt) [default: only check]
    #[arg(short, long)]
    output: Option<PathBuf>,
}

/// What a file has besides its plan.
#[derive(Clone, Copy)]
enum Content<'a> {
    Nothing,
    /// With how many are expected.
    People(&'a CheckedScenario, f64),
    Mall(&'a Mall),
}

impl CheckScenario {
    /// Checks the scenario or the floor in the file `input`.
    pub fn new(input: impl Into<PathBuf>) -> Self {
        Self { input: input.into(), scale: None, output: None }
    }

    setters! {
        /// The metres for one pixel, letter or unit of a floor.
        scale: f64,
        /// A drawing (`.html` or `.svg`), or the floor in metres (`.geojson` or `.wkt`).
        output: impl Into<PathBuf>,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        super::run(self)
    }

    fn present(
        &self,
        title: &str,
        planner: &Planner,
        plan: &Site,
        content: Content,
        notes: Vec<String>,
    ) -> Result<Summary> {
        let ((low, high), area) = (plan.floor.bounds().unwrap_or_default(), plan.floor.area());
        let mut text = format!(
            "The floor has {area:.1} m², from ({:.2}, {:.2}) to ({:.2}, {:.2}).",
            low.x, low.y, high.x, high.y
        );
        let is_line = |name: &&String| plan.doors.iter().all(|door| door.name != **name);
        let names: [(_, Vec<_>); 4] = [
            ("Zones", plan.places.zones.iter().map(|own| &own.name).collect()),
            ("Doors", plan.doors.iter().map(|own| &own.name).collect()),
            ("Lines", plan.places.lines.iter().map(|own| &own.name).filter(is_line).collect()),
            ("Spots", plan.spots.iter().map(|own| &own.0).collect()),
        ];
        let mut figures = json!({"area": area, "x": [low.x, high.x], "y": [low.y, high.y]});
        for (what, names) in names {
            text += &if names.is_empty() {
                String::new()
            } else {
                format!("\n{what}: {}", quoted_list(&names))
            };
            figures[what.to_lowercase()] = json!(names);
        }
        if let Content::Mall(mall) = content {
            text += &describe_mall(mall);
            figures["storeys"] = json!(mall.map.levels);
        } else if let Content::People(scenario, expected) = content {
            text += &format!(
                "\n{}About {expected:.0} people come. The scenario is ready to run.",
                describe(scenario)
            );
            figures["expected_people"] = expected.into();
        }

        if let Some(path) = &self.output {
            let figure = || match content {
                Content::Nothing => scenario_plan(&sketch(title, plan, None, planner)),
                Content::People(scenario, _) => {
                    scenario_plan(&sketch(title, plan, Some(scenario), planner))
                }
                Content::Mall(mall) => mall_plan(title, &mall.map),
            };
            let content = match output_extension(path, EXTENSIONS)? {
                "html" => figure_page(&figure(), &text, &notes),
                "svg" => figure().to_svg(),
                "geojson" => to_geojson(plan),
                _ => plan.floor.to_wkt() + "\n",
            };
            write_file(path, content.as_bytes())?;
        } else {
            text += "\nDraw it with -o plan.html.";
        }
        Ok(Summary::new(text, notes, figures))
    }
}

impl Stage for CheckScenario {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (vec![&mut self.input], self.output.as_mut())
    }

    fn check(&self) -> Result<()> {
        self.output.iter().try_for_each(|path| output_extension(path, EXTENSIONS).map(drop))?;
        match self.scale.map(|own| in_range("--scale", own, 1e-6..=1e3)).transpose()? {
            Some(_) if is_scenario(&self.input) => Err(Error::new(
                "--scale is for a floor's own file",
                "give a scenario's `scale` in its [floor]",
            )),
            _ => Ok(()),
        }
    }

    fn perform(&self) -> Result<Summary> {
        let (mut notes, name) = (Vec::new(), file_name(&self.input));
        if !is_scenario(&self.input) {
            let plan = flaneur_site::read_site(&self.input, self.scale, &mut notes)?;
            return self.present(&name, &Planner::new(&plan.floor), &plan, Content::Nothing, notes);
        }
        let file = ScenarioFile::read(&self.input, &mut notes)?;
        self.output
            .iter()
            .try_for_each(|own| keep_inputs(file.other_files.iter().map(PathBuf::as_path), own))?;
        let (planner, title) =
            (Planner::new(&file.plan.floor), file.title.as_deref().unwrap_or(&name));
        if file.is_for_grid() {
            let mall = file.mall(&mut notes)?;
            return self.present(title, &planner, &file.plan, Content::Mall(&mall), notes);
        } else if !file.has_people() {
            notes.push("there are no [[sources]], so nobody comes yet".into());
            return self.present(title, &planner, &file.plan, Content::Nothing, notes);
        }
        let (scenario, _) = file.scenario(&planner, Overrides::default(), &mut notes)?;
        let missing = file.library.iter().filter(|own| !own.is_file());
        notes.extend(missing.map(|own| format!("there is no library {} yet", own.display())));
        let expected = scenario.expected(file.duration);
        self.present(title, &planner, &file.plan, Content::People(&scenario, expected), notes)
    }
}

fn describe_mall(Mall { map, kinds, visitors, .. }: &Mall) -> String {
    let cells = map.tiles.values().iter().filter(|own| own.is_reachable()).count();
    let mut text = format!("\n{} of {} m can be reached.", counted(cells, "cell"), map.cell);
    for own in &map.levels[1..] {
        text +=
            &format!("\nIn the tracks, {} lies {} m further along y.", quote(&own.name), own.shift);
    }
    let of_form = |form| {
        Vec::from_iter(map.attractors.iter().filter(|own| own.form == form).map(|own| &own.name))
    };
    let names = [
        ("Entrances", map.entrances.iter().map(|own| &own.name).collect()),
        ("Links", map.links.iter().map(|own| &own.name).collect()),
        ("Shops", of_form(Form::Shop)),
        ("Windows", of_form(Form::Window)),
        ("Benches", of_form(Form::Bench)),
        ("Queues", of_form(Form::Queue)),
        ("Kinds", kinds.iter().map(|own| &own.name).collect()),
    ];
    for (what, names) in names.iter().filter(|own| !own.1.is_empty()) {
        text += &format!("\n{what}: {}", quoted_list(names));
    }
    text + &visitors.map_or("\nSay how many come with --visitors.".into(), |own| {
        format!("\n{own} people come. The scenario is ready to run.")
    })
}

/// One line for each service, and for each state.
fn describe(scenario: &CheckedScenario) -> String {
    let mut text = String::new();
    for own in &scenario.services {
        let (servers, places) =
            (counted(own.servers.len(), "server"), counted(own.queue.len(), "place"));
        text += &format!(
            "Service {}: {servers}, {places} to queue, about {:.0} s each\n",
            quote(&own.name),
            own.time.rough_mean()
        );
    }
    for state in &scenario.states {
        let mut next: Vec<_> = state
            .successors()
            .map(|own| own.map_or("leave", |own| &scenario.states[own].name))
            .collect();
        let is_midway = state
            .next
            .iter()
            .flat_map(|own| &own.when)
            .any(|own| matches!(own, Condition::Service(_)));
        next.extend((!state.waits && !is_midway).then_some("leave"));
        next.dedup();
        let targets: Vec<_> = state.targets().map(|own| scenario.name_of(own)).collect();
        let targets = if targets.is_empty() {
            String::new()
        } else {
            format!(" to {}", quoted_list(targets))
        };
        let next = if next.is_empty() { "rest".into() } else { quoted_list(next) };
        text += &format!("State {}{targets}, then {next}\n", quote(&state.name));
    }
    text
}

fn sketch<'a>(
    title: &'a str,
    plan: &'a Site,
    scenario: Option<&'a CheckedScenario>,
    planner: &Planner,
) -> Sketch<'a> {
    let services = scenario.iter().flat_map(|own| &own.services);
    Sketch {
        title,
        floor: &plan.floor,
        places: &plan.places,
        doors: plan.doors.iter().map(|own| &own.name[..]).collect(),
        spots: plan.spots.iter().map(|own| (&own.0[..], &own.1[..])).collect(),
        services: services.map(|own| (&own.name[..], &own.servers[..], &own.queue[..])).collect(),
        routes: scenario.map_or(Vec::new(), |own| routes(own, planner)),
    }
}

/// The shortest way of each leg that people may walk.
fn routes(scenario: &CheckedScenario, planner: &Planner) -> Vec<Vec<Vec2>> {
    let mut open: Vec<_> = (scenario.sources.iter())
        .flat_map(|own| {
            own.place.options().flat_map(|place| {
                own.state.options().map(move |state| (Target::Place(place), state))
            })
        })
        .collect();
    let (mut seen, mut legs) = (Vec::new(), Vec::new());
    while let Some((from, index)) = open.pop().filter(|_| seen.len() < 20 * MOST_ROUTES) {
        if !seen.contains(&(from, index)) {
            seen.push((from, index));
            let state = &scenario.states[index];
            for to in state.targets().chain(state.targets().next().is_none().then_some(from)) {
                legs.extend((from != to && !legs.contains(&[from, to])).then_some([from, to]));
                open.extend(state.successors().flatten().map(|next| (to, next)));
            }
        }
    }
    let middle = |target: Target| match target {
        Target::Place(own) => scenario.places[own].middle(),
        Target::Service(own) => scenario.services[own].queue[0],
    };
    let route = |leg: &[Target; 2]| {
        let [from, to] = leg.map(middle);
        Some(
            [from].into_iter().chain(planner.route(from, to, 1.0)?.corners()).chain([to]).collect(),
        )
    };
    legs.iter().take(MOST_ROUTES).filter_map(route).collect()
}
