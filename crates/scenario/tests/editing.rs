//! A scenario can be read, changed and written back, and only the change shows.

use std::fs;
use std::path::{Path, PathBuf};

use flaneur_base::{Result, Rng, Vec2};
use flaneur_geometry::Planner;
use flaneur_scenario::{
    Amount, ChoiceSpec, FloorSpec, KindSpec, Named, Overrides, ParameterValues, Scenario,
    ServiceSpec, ShapeSpec, SourceSpec, StateSpec, TransitionSpec,
};
use rand::{RngExt, SeedableRng};

const SHOP: &str = r#"# A small shop.
version = 1
duration = 6_00  # ten minutes

[floor]
outline = [[0, 0], [20, 10.0]]
obstacles = [
  [9, 8, 10, 9],  # a pillar
  # The counter
  { wall = [14, 0, 14, 4] },  # thin
]

[doors]
'entrance' = [0, 4, 0, 6]

[zones]
shelves = [5, 5, 8, 8]  # tall ones

# There is one till.
[services.till]
servers = [12, 2]
queue = [[10, 2], [4, 2]]
time = { sd = 5, mean = 20 }

# The morning
[[sources]]
at = "entrance"
per-minute = 3
state = "browsing"

[states.browsing]
target = "shelves"
next = { stayed = [10, 20], to = "leave" }

# The staff
[[sources]]
at = "shelves"
count = 2
to = "entrance"
"#;

/// A scenario with the less usual spellings of tables.
const DOTTED: &str = r#"version = 1
floor.outline = [0, 0, 20, 10]
kinds.adult.pace = 1.3
kinds.child = { pace.mean = 1, pace.sd = 0.1 }
sources = [{ at = "ring", kind = "adult", count = 1, to = "ring" }]

[zones.ring]
centre = [4, 4]
radius = 1

[[states.resting.next]]
after = 5
to.leave = 1

[[states.resting.next]]
to = "resting"
"#;

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn stored_scenarios() -> Vec<PathBuf> {
    let examples = fs::read_dir(repository().join("data/scenarios")).unwrap();
    let mut paths: Vec<_> = examples.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| flaneur_scenario::is_scenario(path));
    paths.sort();
    let fixtures = repository().join("tests/fixtures/v1");
    paths.extend(["scenario.toml", "mall.toml"].map(|name| fixtures.join(name)));
    paths
}

fn parse(text: &str) -> Scenario {
    Scenario::parse(text, Some(Path::new("shop.toml"))).unwrap_or_else(|e| panic!("{e}\n{text}"))
}

fn read(path: &Path) -> Scenario {
    Scenario::read(path, &mut Vec::new()).unwrap()
}

/// What an engine would run, as text that can be compared.
fn checked(scenario: &Scenario) -> Result<String> {
    let notes = &mut Vec::new();
    let loaded = scenario.clone().load(notes)?;
    if loaded.is_for_grid() {
        let mall = loaded.mall(notes)?;
        return Ok(format!("{:?}", (mall.kinds, mall.map.attractors, mall.visitors)));
    }
    let (checked, _) =
        loaded.check(&Planner::new(&loaded.site().floor), Overrides::default(), notes)?;
    let places = Vec::from_iter(checked.places.iter().map(|place| (&place.name, &place.spots)));
    Ok(format!(
        "{:?}",
        (places, &checked.services, &checked.kinds, &checked.sources, &checked.states)
    ))
}

#[track_caller]
fn assert_edit(edit: impl Fn(&mut Scenario), old: &str, new: &str) {
    assert!(SHOP.contains(old));
    for line_end in ["\n", "\r\n"] {
        let mut scenario = parse(&SHOP.replace('\n', line_end));
        edit(&mut scenario);
        assert_eq!(scenario.to_toml().unwrap(), SHOP.replacen(old, new, 1).replace('\n', line_end));
    }
}

fn till(scenario: &mut Scenario) -> &mut ServiceSpec {
    scenario.ground.services.get_mut("till").unwrap()
}

fn floor(scenario: &mut Scenario) -> &mut FloorSpec {
    scenario.ground.floor.as_mut().unwrap()
}

#[test]
fn an_unchanged_scenario_comes_back_to_the_byte() {
    for path in stored_scenarios() {
        let (mut scenario, text) = (read(&path), fs::read_to_string(&path).unwrap());
        scenario.validate().unwrap();
        assert_eq!(scenario.to_toml().unwrap(), text);

        let old_title = scenario.title.replace("Another".into()).unwrap();
        assert_eq!(
            scenario.to_toml().unwrap(),
            text.replace(&format!("\"{old_title}\""), "\"Another\"")
        );
    }
}

#[test]
fn the_typed_fields_hold_all_that_a_file_says() {
    for path in stored_scenarios() {
        let scenario = read(&path);
        let text =
            Scenario { provenance: Default::default(), ..scenario.clone() }.to_toml().unwrap();
        let rewritten = Scenario::parse(&text, Some(&path)).unwrap();
        assert!(rewritten == scenario, "{text}");
        assert_eq!(checked(&rewritten).unwrap(), checked(&scenario).unwrap());
    }
}

#[test]
fn a_changed_value_keeps_its_comment_and_its_spelling() {
    assert_edit(|shop| shop.duration = Some(90.5), "6_00", "90.5");
    assert_edit(|shop| till(shop).time = Amount::normal(25.0, 5.0), "mean = 20", "mean = 25");
    assert_edit(|shop| till(shop).time = 7.0.into(), "{ sd = 5, mean = 20 }", "7");
    assert_edit(|shop| till(shop).servers.push(Vec2::new(12.0, 3.0)), "[12, 2]", "[12, 2, 12, 3]");
    assert_edit(|shop| shop.sources[1].count = Some(3), "count = 2", "count = 3");
    let taller = FloorSpec::outline(ShapeSpec::rectangle(0.0, 0.0, 20.0, 12.0));
    assert_edit(|shop| floor(shop).base = taller.base.clone(), "10.0]]", "12.0]]");
}

#[test]
fn what_is_added_follows_the_style_of_its_neighbours() {
    let square = || ShapeSpec::rectangle(1.0, 1.0, 2.0, 2.0);
    assert_edit(|shop| shop.alarm = Some(60.0), "minutes\n", "minutes\nalarm = 60\n");
    assert_edit(|shop| floor(shop).obstacles.push(square()), "thin\n", "thin\n  [1, 1, 2, 2],\n");
    assert_edit(
        |shop| shop.ground.zones.insert("café", square()),
        "ones\n",
        "ones\n\"café\" = [1, 1, 2, 2]\n",
    );
    assert_edit(
        |shop| till(shop).time = Amount::log_normal(20.0, 5.0),
        "mean = 20 }",
        "mean = 20, distribution = \"lognormal\" }",
    );
    assert_edit(
        |shop| shop.states.insert("paying", StateSpec::going_to("till")),
        "\n# The staff",
        "\n[states.paying]\ntarget = \"till\"\n\n# The staff",
    );
}

#[test]
fn what_is_removed_takes_only_its_comments_with_it() {
    assert_edit(|shop| drop(floor(shop).obstacles.remove(0)), "  [9, 8, 10, 9],  # a pillar\n", "");
    assert_edit(
        |shop| drop(shop.sources.remove(0)),
        "\n# The morning\n[[sources]]\nat = \"entrance\"\nper-minute = 3\nstate = \"browsing\"\n",
        "",
    );
}

#[test]
fn a_faulty_entry_is_kept_and_reported_but_does_not_hide_the_floor() {
    for (right, wrong, line) in [("mean = 20", "mean = 20, mine = 1", 23), ("= 3", "= \"3\"", 28)] {
        let text = SHOP.replace(right, wrong);
        let mut scenario = parse(&text);
        scenario.duration = Some(5.0);
        assert_eq!(scenario.to_toml().unwrap(), text.replace("6_00", "5"));
        assert_eq!(scenario.validate().unwrap_err().line(), Some(line));
        assert_eq!(checked(&scenario).unwrap_err().line(), Some(line));
        scenario.load(&mut Vec::new()).unwrap();
    }
}

#[test]
fn values_from_code_get_the_checks_of_a_file() {
    let mut scenario = parse(SHOP);
    let too_fast = KindSpec { pace: Some(130.0.into()), ..KindSpec::default() };
    scenario.kinds.insert("runner", too_fast);
    let error = checked(&scenario).unwrap_err();
    assert_eq!((error.file(), error.line()), (Some(Path::new("shop.toml")), None));
    assert_eq!(error.remedy(), "give a value from 0.2 to 12");

    scenario.kinds.insert("runner", KindSpec { agility: Some(0.5), ..KindSpec::default() });
    assert_eq!(scenario.validate().unwrap_err().cause(), "there is no key `agility` here");

    let mut scenario = parse(SHOP);
    scenario.ground.spots.insert("seats", vec![Vec2::NAN]);
    assert!(scenario.load(&mut Vec::new()).unwrap_err().cause().contains("not a list of points"));
}

#[test]
fn an_error_has_its_line_after_the_entry_before_it_is_removed() {
    let mut scenario = parse(&SHOP.replace("to = \"entrance\"", "to = \"entrnce\""));
    scenario.sources.remove(0);
    assert_eq!(checked(&scenario).unwrap_err().line(), Some(39));
}

#[test]
fn numbers_are_listed_in_the_order_of_the_file_and_set_in_typed_fields() {
    let mut scenario = parse(SHOP);
    assert_eq!(
        Vec::from_iter(scenario.numbers().into_iter().map(|parameter| parameter.name)),
        [
            "services.till.time.sd",
            "services.till.time.mean",
            "sources.1.per-minute",
            "sources.2.count",
            "states.browsing.next.stayed.1",
            "states.browsing.next.stayed.2",
        ]
    );
    scenario.set_numbers(|name| (name == "sources.2.count").then_some(4.4));
    assert_eq!(scenario.sources[1].count, Some(4));
}

#[test]
fn a_file_of_parameters_has_one_line_for_each_value() {
    let text =
        ParameterValues::to_toml([("orca.radius", 0.22), ("kinds.a b.pace", 1.0), ("orca.k", 8.0)]);
    assert_eq!(text, "version = 1\norca.radius = 0.22\n\"kinds.a b.pace\" = 1\norca.k = 8\n");
}

#[test]
fn relative_paths_work_after_saving_into_another_folder() {
    let folder = tempfile::tempdir().unwrap();
    let (original, copy) =
        (repository().join("tests/fixtures/v1/mall.toml"), folder.path().join("mall.toml"));
    read(&original).save(&copy).unwrap();
    assert_eq!(checked(&read(&copy)).unwrap(), checked(&read(&original)).unwrap());

    let next_to_it = folder.path().join("again.toml");
    read(&copy).save(&next_to_it).unwrap();
    assert_eq!(fs::read(next_to_it).unwrap(), fs::read(copy).unwrap());
}

#[test]
fn a_scenario_on_a_site_in_memory_runs_and_is_saved_with_its_site() {
    let site = parse(SHOP).load(&mut Vec::new()).unwrap().site().clone();
    let mut scenario = Scenario::on(FloorSpec::site(site));
    scenario.sources.push(SourceSpec::crowd("shelves", 3).going_to("entrance"));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shop.toml");
    scenario.save(&path).unwrap();
    assert_eq!(checked(&read(&path)).unwrap(), checked(&scenario).unwrap());

    scenario.sources[0].at = "shelfs".into();
    let error = checked(&scenario).unwrap_err();
    assert_eq!(
        (error.file(), error.line(), error.remedy()),
        (None, None, "did you mean `shelves`?")
    );
}

/// Inserts `new` at a random position, removes an item, or swaps two.
fn edit_list<T>(list: &mut Vec<T>, new: T, rng: &mut Rng) {
    let [a, b] = [(); 2].map(|()| rng.random_range(0..list.len().max(1)));
    match rng.random_range(0..4) {
        0 if !list.is_empty() => drop(list.remove(a)),
        1 if !list.is_empty() => list.swap(a, b),
        2 => list.insert(a, new),
        _ => list.push(new),
    }
}

fn edit_named<T: Clone>(named: &mut Named<T>, new: T, rng: &mut Rng) {
    let mut entries =
        Vec::from_iter(named.iter().map(|(name, spec)| (name.to_owned(), spec.clone())));
    let name = ["new", "a.b", "it's \"ü\"", "ring", "adult"][rng.random_range(0..5)];
    edit_list(&mut entries, (name.into(), new), rng);
    *named = entries.into_iter().collect();
}

fn edit_at_random(scenario: &mut Scenario, rng: &mut Rng) {
    let number = f64::from(rng.random_range(2..40)) / 4.0;
    let point = Vec2::new(number, 1.0);
    let amounts =
        [number.into(), Amount::Between { min: 1.0, max: number }, Amount::normal(number, 1.0)];
    let amount = amounts[rng.random_range(0..3)];
    let shape = match rng.random_range(0..4) {
        0 => ShapeSpec::rectangle(0.0, 0.0, number, 3.0),
        1 => ShapeSpec::Corners(vec![Vec2::ZERO, point, Vec2::Y]),
        2 => ShapeSpec::Circle { centre: point, radius: number },
        _ => ShapeSpec::Wall { points: vec![Vec2::ZERO, point], thickness: None },
    };
    let choice = match rng.random_range(0..3) {
        0 => "a".into(),
        1 => ChoiceSpec::any_of(["a", "b"]),
        _ => ChoiceSpec::weighted([("b", number), ("leave", 1.0)]),
    };
    let is_continuous = !scenario.is_for_grid();
    let storey = scenario.storeys.values_mut().last().unwrap_or(&mut scenario.ground);
    match rng.random_range(0..11) {
        0 => edit_named(&mut storey.zones, shape, rng),
        1 => edit_named(
            &mut storey.services,
            ServiceSpec::new(vec![point], vec![point; 2], amount),
            rng,
        ),
        2 => edit_list(&mut storey.floor.as_mut().unwrap().obstacles, shape, rng),
        3 => storey.services.values_mut().for_each(|service| service.time = amount),
        4 => edit_named(&mut scenario.kinds, KindSpec::default(), rng),
        5 => {
            for kind in scenario.kinds.values_mut() {
                kind.pace = rng.random_bool(0.5).then_some(amount);
            }
        }
        6 if is_continuous => {
            edit_list(&mut scenario.sources, SourceSpec::stream(choice, number), rng)
        }
        7 if is_continuous => edit_named(&mut scenario.states, StateSpec::going_to(choice), rng),
        8 if is_continuous => {
            for state in scenario.states.values_mut() {
                let new =
                    TransitionSpec { after: Some(amount), ..TransitionSpec::to(choice.clone()) };
                edit_list(&mut state.next, new, rng);
            }
        }
        9 => scenario.sources.iter_mut().for_each(|source| source.at = choice.clone()),
        _ => {
            let numbers = scenario.numbers();
            let chosen = numbers.get(rng.random_range(0..=numbers.len()));
            scenario.set_numbers(|name| (name == chosen?.name).then_some(number));
        }
    }
}

#[test]
fn any_edits_are_read_back_as_they_were_made() {
    let mut texts = vec![SHOP.to_owned(), DOTTED.to_owned()];
    texts.extend(stored_scenarios().iter().map(|path| fs::read_to_string(path).unwrap()));
    for (text, seed) in texts.iter().flat_map(|text| (0..60).map(move |seed| (text, seed))) {
        let (mut scenario, mut rng) = (parse(text), Rng::seed_from_u64(seed));
        for _ in 0..6 {
            edit_at_random(&mut scenario, &mut rng);
            let written = scenario.to_toml().unwrap();
            let read_back = parse(&written);
            assert!(read_back == scenario, "seed {seed}:\n{written}");
            assert_eq!(written.lines().next(), text.lines().next());
            if rng.random_bool(0.3) {
                scenario = read_back;
            }
        }
    }
}
