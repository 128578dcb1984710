//! `flaneur sim check`

use std::path::PathBuf;

use flaneur_base::{Error, Result, Vec2, counted, in_range, quote, quoted_list, write_file};
use flaneur_continuous::scenario::{CheckedScenario, Condition, State, Target};
use flaneur_formats::output_extension;
use flaneur_geometry::Planner;
use flaneur_grid::AttractorForm;
use flaneur_report::{Sketch, figure_page, mall_plan, scenario_plan};
use flaneur_scenario::{LoadedScenario, Mall, Overrides, is_scenario};
use flaneur_site::{Site, to_geojson};
use serde_json::{Value, json};

use super::storage::read_floor_plan;
use super::{Stage, file_name, keep_inputs};
use crate::Summary;

const EXTENSIONS: &[&str] = &["html", "svg", "geojson", "wkt"];
/// A drawing shows at most this many routes.
const MOST_ROUTES: usize = 150;
/// The search for routes to draw stops after this many pairs of a position and a state.
const MOST_SEARCHED: usize = 20 * MOST_ROUTES;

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

/// What the checked file has besides its site.
#[derive(Clone, Copy)]
enum Contents<'a> {
    Nothing,
    Continuous { scenario: &'a CheckedScenario, expected_people: f64 },
    Grid(&'a Mall),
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

    /// Describes what was checked, and writes the drawing or the floor if one is asked for.
    fn present(
        &self,
        title: &str,
        planner: &Planner,
        site: &Site,
        contents: Contents,
        notes: Vec<String>,
    ) -> Result<Summary> {
        let (mut text, mut figures) = describe_site(site);
        match contents {
            Contents::Nothing => {}
            Contents::Grid(mall) => {
                text += &describe_mall(mall);
                figures["storeys"] = json!(mall.map.levels);
            }
            Contents::Continuous { scenario, expected_people } => {
                text += &format!(
                    "\n{}About {expected_people:.0} people come. The scenario is ready to run.",
                    describe_services_and_states(scenario)
                );
                figures["expected_people"] = expected_people.into();
            }
        }

        if let Some(path) = &self.output {
            let drawing = || match contents {
                Contents::Nothing => scenario_plan(&sketch(title, site, None, planner)),
                Contents::Continuous { scenario, .. } => {
                    scenario_plan(&sketch(title, site, Some(scenario), planner))
                }
                Contents::Grid(mall) => mall_plan(title, &mall.map),
            };
            let content = match output_extension(path, EXTENSIONS)? {
                "html" => figure_page(&drawing(), &text, &notes),
                "svg" => drawing().to_svg(),
                "geojson" => to_geojson(site),
                _ => site.floor.to_wkt() + "\n",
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
        let Some(scale) = self.scale else { return Ok(()) };
        in_range("--scale", scale, 1e-6..=1e3)?;
        if is_scenario(&self.input) {
            let remedy = "give a scenario's `scale` in its [floor]";
            return Err(Error::new("--scale is for a floor's own file", remedy));
        }
        Ok(())
    }

    fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let name = file_name(&self.input);
        if !is_scenario(&self.input) {
            let site = read_floor_plan(&self.input, self.scale, &mut notes)?;
            let planner = Planner::new(&site.floor);
            return self.present(&name, &planner, &site, Contents::Nothing, notes);
        }
        let loaded = LoadedScenario::read(&self.input, &mut notes)?;
        if let Some(output) = &self.output {
            keep_inputs(loaded.other_files.iter().map(PathBuf::as_path), output)?;
        }
        let site = loaded.site();
        let title = loaded.title.as_deref().unwrap_or(&name);
        let planner = Planner::new(&site.floor);
        if loaded.is_for_grid() {
            let mall = loaded.mall(&mut notes)?;
            return self.present(title, &planner, site, Contents::Grid(&mall), notes);
        } else if !loaded.has_people() {
            notes.push("there are no [[sources]], so nobody comes yet".into());
            return self.present(title, &planner, site, Contents::Nothing, notes);
        }
        let (scenario, _) = loaded.check(&planner, Overrides::default(), &mut notes)?;
        let missing = loaded.library.iter().filter(|path| !path.is_file());
        notes.extend(missing.map(|path| format!("there is no library {} yet", path.display())));
        let expected_people = scenario.expected(loaded.duration);
        let contents = Contents::Continuous { scenario: &scenario, expected_people };
        self.present(title, &planner, site, contents, notes)
    }
}

/// The size of the floor and the names of its places, as text and as JSON.
fn describe_site(site: &Site) -> (String, Value) {
    let (low, high) = site.floor.bounds().unwrap_or_default();
    let area = site.floor.area();
    let mut text = format!(
        "The floor has {area:.1} m², from ({:.2}, {:.2}) to ({:.2}, {:.2}).",
        low.x, low.y, high.x, high.y
    );
    let is_no_door = |name: &&String| site.doors.iter().all(|door| door.name != **name);
    let groups: [(_, Vec<_>); 4] = [
        ("Zones", site.places.zones.iter().map(|zone| &zone.name).collect()),
        ("Doors", site.doors.iter().map(|door| &door.name).collect()),
        ("Lines", site.places.lines.iter().map(|line| &line.name).filter(is_no_door).collect()),
        ("Spots", site.spots.iter().map(|(name, _)| name).collect()),
    ];
    let mut figures = json!({"area": area, "x": [low.x, high.x], "y": [low.y, high.y]});
    for (heading, names) in groups {
        if !names.is_empty() {
            text += &format!("\n{heading}: {}", quoted_list(&names));
        }
        figures[heading.to_lowercase()] = json!(names);
    }
    (text, figures)
}

/// The lines about a scenario for the grid: its cells, storeys, named places and visitors.
fn describe_mall(Mall { map, kinds, visitors, .. }: &Mall) -> String {
    let cells = map.tiles.values().iter().filter(|tile| tile.is_reachable()).count();
    let mut text = format!("\n{} of {} m can be reached.", counted(cells, "cell"), map.cell);
    // The tracks have the storeys side by side, and the first one is not shifted.
    for level in &map.levels[1..] {
        let (name, shift) = (quote(&level.name), level.shift);
        text += &format!("\nIn the tracks, {name} lies {shift} m further along y.");
    }
    let names_of = |form| {
        let attractors = map.attractors.iter().filter(|attractor| attractor.form == form);
        Vec::from_iter(attractors.map(|attractor| &attractor.name))
    };
    let groups = [
        ("Entrances", map.entrances.iter().map(|entrance| &entrance.name).collect()),
        ("Links", map.links.iter().map(|link| &link.name).collect()),
        ("Shops", names_of(AttractorForm::Shop)),
        ("Windows", names_of(AttractorForm::Window)),
        ("Benches", names_of(AttractorForm::Bench)),
        ("Queues", names_of(AttractorForm::Queue)),
        ("Kinds", kinds.iter().map(|kind| &kind.name).collect()),
    ];
    for (heading, names) in groups.iter().filter(|(_, names)| !names.is_empty()) {
        text += &format!("\n{heading}: {}", quoted_list(names));
    }
    match visitors {
        Some(count) => text + &format!("\n{count} people come. The scenario is ready to run."),
        None => text + "\nSay how many come with --visitors.",
    }
}

/// One line for each service, and one for each state.
fn describe_services_and_states(scenario: &CheckedScenario) -> String {
    let mut text = String::new();
    for service in &scenario.services {
        text += &format!(
            "Service {}: {}, {} to queue, about {:.0} s each\n",
            quote(&service.name),
            counted(service.servers.len(), "server"),
            counted(service.queue.len(), "place"),
            service.time.rough_mean()
        );
    }
    text.extend(scenario.states.iter().map(|state| describe_state(state, scenario)));
    text
}

/// A line with the targets of a state, and with what can follow it.
fn describe_state(state: &State, scenario: &CheckedScenario) -> String {
    let mut next: Vec<_> = state
        .successors()
        .map(|successor| successor.map_or("leave", |index| &scenario.states[index].name))
        .collect();
    let mut conditions = state.next.iter().flat_map(|transition| &transition.when);
    let ends_during_service =
        conditions.any(|condition| matches!(condition, Condition::Service(_)));
    // In a state that does not wait, people leave when they reach the target.
    if !state.waits && !ends_during_service {
        next.push("leave");
    }
    next.dedup();
    let targets: Vec<_> = state.targets().map(|target| scenario.name_of(target)).collect();
    let targets =
        if targets.is_empty() { String::new() } else { format!(" to {}", quoted_list(targets)) };
    let next = if next.is_empty() { "rest".into() } else { quoted_list(next) };
    format!("State {}{targets}, then {next}\n", quote(&state.name))
}

/// Collects what a drawing shows: the site and, if there is a scenario, its services and routes.
fn sketch<'a>(
    title: &'a str,
    site: &'a Site,
    scenario: Option<&'a CheckedScenario>,
    planner: &Planner,
) -> Sketch<'a> {
    let services = scenario.iter().flat_map(|scenario| &scenario.services);
    Sketch {
        title,
        floor: &site.floor,
        places: &site.places,
        doors: site.doors.iter().map(|door| &door.name[..]).collect(),
        spots: site.spots.iter().map(|(name, points)| (&name[..], &points[..])).collect(),
        services: services
            .map(|service| (&service.name[..], &service.servers[..], &service.queue[..]))
            .collect(),
        routes: scenario.map_or(Vec::new(), |scenario| routes(scenario, planner)),
    }
}

/// Returns the shortest route of each leg that people may walk. A leg goes from one target to the
/// next.
fn routes(scenario: &CheckedScenario, planner: &Planner) -> Vec<Vec<Vec2>> {
    let position_of = |target: Target| match target {
        Target::Place(index) => scenario.places[index].middle(),
        Target::Service(index) => scenario.services[index].queue[0],
    };
    // The last argument of `planner.route`, 1.0, chooses the left of two equally short routes.
    let route = |leg: &[Target; 2]| {
        let [from, to] = leg.map(position_of);
        Some(
            [from].into_iter().chain(planner.route(from, to, 1.0)?.corners()).chain([to]).collect(),
        )
    };
    possible_legs(scenario).iter().take(MOST_ROUTES).filter_map(route).collect()
}

/// The pairs of targets that people may walk between. They are found by following the states from
/// each source, which is where people enter.
fn possible_legs(scenario: &CheckedScenario) -> Vec<[Target; 2]> {
    // Each pending pair is where someone is, and the state that they enter there.
    let mut pending = Vec::new();
    for source in &scenario.sources {
        for place in source.place.options() {
            pending.extend(source.state.options().map(|state| (Target::Place(place), state)));
        }
    }
    let mut seen: Vec<(Target, usize)> = Vec::new();
    let mut legs = Vec::new();
    while seen.len() < MOST_SEARCHED
        && let Some((from, state_index)) = pending.pop()
    {
        if !seen.contains(&(from, state_index)) {
            seen.push((from, state_index));
            let state = &scenario.states[state_index];
            // In a state without targets, the person enters the next states without moving.
            let stays_here = state.targets().next().is_none();
            for to in state.targets().chain(stays_here.then_some(from)) {
                if from != to && !legs.contains(&[from, to]) {
                    legs.push([from, to]);
                }
                pending.extend(state.successors().flatten().map(|next| (to, next)));
            }
        }
    }
    legs
}
