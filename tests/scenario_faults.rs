//! A mistake in a scenario is refused with its line and a suggestion, before anything runs.

use crate::scratch::Scratch;

const SHOP: &str = r#"version = 1
model = "orca"
[floor]
outline = [0, 0, 20, 10]
obstacles = [{ wall = [15, 0, 15, 10] }]
[doors]
entrance = [0, 4, 0, 6]
[zones]
shelves = [5, 5, 8, 8]
store = [16, 1, 19, 9]
[services.till]
servers = [[12, 2]]
queue = [[10, 2], [4, 2]]
time = { mean = 20, sd = 5 }
[kinds.adult]
pace = 1.3
[[sources]]
at = "entrance"
per-minute = 3
until = 100
state = "browsing"
[states.browsing]
target = "shelves"
next = [
  { stayed = 10, to = "paying" },
]
[states.paying]
target = "till"
next = [{ served = true, to = "leaving" }]
[states.leaving]
target = "entrance"
"#;

#[test]
fn each_mistake_is_named_with_its_line() {
    let scratch = Scratch::new();
    scratch.write("s.toml", SHOP);
    assert_eq!(scratch.json("sim check s.toml")["expected_people"], 5.0);
    for (right, wrong, line, words) in [
        ("version = 1", "version = 2", 1, "update flaneur"),
        ("\"orca\"", "\"social force\"", 2, "did you mean `social-force`?"),
        ("[floor]", "[flor]", 3, "did you mean `floor`?"),
        ("[0, 0, 20, 10]", "[0, 0, 20]", 4, "not a list of points"),
        ("outline = [0, 0, 20, 10]", "file = \"plan.dxf\"", 4, "there is no file"),
        (
            "outline = [0, 0, 20, 10]",
            "scale = 1\nascii = '''\n###\n#?#\n###'''",
            7,
            "`?` means nothing",
        ),
        ("[{ wall = [15, 0, 15, 10] }]", "[[15, 0, 15, 10]]", 5, "a thin wall is"),
        ("[0, 4, 0, 6]", "[-3, 4, -3, 6]", 7, "is not at the floor"),
        ("[5, 5, 8, 8]", "[25, 5, 28, 8]", 9, "`shelves` has no room on the floor"),
        ("store = ", "till = ", 11, "the name `till` is taken"),
        ("[[12, 2]]", "[[17, 2]]", 12, "no way from the head of the queue"),
        ("[4, 2]]", "[-4, 2]]", 13, "is not on the floor"),
        ("sd = 5", "std = 5", 14, "did you mean `sd`?"),
        ("pace = 1.3", "pace = 130", 16, "from 0.2 to 12"),
        ("pace = 1.3", "pace = nan", 16, "out of range"),
        ("pace = 1.3", "pace = \"1,3\"", 16, "without quotes"),
        ("pace = 1.3", "pace = 1,3", 16, "help:"),
        ("until = 100", "", 17, "people never stop coming"),
        (
            "at = \"entrance\"\nper-minute = 3\nuntil = 100",
            "at = \"shelves\"\ncount = 99",
            17,
            "has room for 36 people",
        ),
        ("at = \"entrance\"", "at = \"Entrance\"", 18, "did you mean `entrance`?"),
        ("per-minute", "per_minute", 19, "did you mean `per-minute`?"),
        ("per-minute = 3", "per-minute = [[50, 1], [10, 2]]", 19, "do not rise"),
        ("target = \"shelves\"", "target = \"shelfs\"", 23, "did you mean `shelves`?"),
        ("target = \"shelves\"", "target = \"store\"", 23, "no way from `entrance` to `store`"),
        ("to = \"paying\"", "to = \"payng\"", 25, "did you mean `paying`?"),
        ("stayed = 10", "alarm = true", 25, "the alarm never sounds"),
        ("stayed = 10", "queue = 3", 25, "is no service"),
        ("to = \"leaving\"", "to = \"browsing\"", 22, "nobody ever leaves"),
    ] {
        scratch.write("s.toml", SHOP.replacen(right, wrong, 1));
        for command in ["sim check s.toml -o plan.html", "sim run s.toml -o out.csv"] {
            scratch.refuses(command, &format!("s.toml, line {line}: "));
            scratch.refuses(command, words);
        }
    }
}

#[test]
fn flags_that_do_not_fit_a_scenario_are_refused() {
    let scratch = Scratch::taught();
    scratch.write("s.toml", SHOP.replace("pace = 1.3", "gait = \"ride\""));
    for (flags, words) in [
        ("--model learned", "the learned model has no library"),
        ("--model learned --library library", "s.toml, line 16: the library has no gait `ride`"),
        ("--library library", "for the learned model alone"),
        ("--floor floor.wkt", "has its own floor"),
        ("--arrivals arrivals.csv", "one list of who enters"),
        ("--multiply 0", "--multiply is 0"),
    ] {
        scratch.refuses(&format!("sim run s.toml {flags} -o out.csv"), words);
    }
    scratch.write("floor-only.toml", "version = 1\nfloor.file = \"floor.wkt\"");
    scratch.refuses("sim check floor-only.toml -o floor.wkt", "both an input and the output");
    scratch.refuses("sim run floor-only.toml --model orca -o out.csv", "`sources` is missing");
}

#[test]
fn a_goal_off_the_floor_or_out_of_reach_is_refused_by_name_for_every_model() {
    let scratch = Scratch::taught();
    scratch.write(
        "rooms.wkt",
        "MULTIPOLYGON (((0 0, 5 0, 5 5, 0 5, 0 0)), ((6 0, 9 0, 9 5, 6 5, 6 0)))",
    );
    for (goal, words) in [("7", "cannot be reached"), ("30", "off the floor")] {
        scratch.write("a.csv", format!("id,t,x,y,goal_x,goal_y\nann,0,1,1,{goal},1\n"));
        for model in ["learned --library library", "reynolds", "social-force", "orca", "sensor"] {
            let command =
                format!("sim run --model {model} --floor rooms.wkt --arrivals a.csv -o out.csv");
            scratch.refuses(&command, "line 2: person `ann`");
            scratch.refuses(&command, words);
        }
    }
}

#[test]
fn names_stay_text_in_drawings_and_tracks() {
    let scratch = Scratch::new();
    let text = SHOP.replace("\"shelves\"", "'<img src=x>'").replace("shelves =", "'<img src=x>' =");
    scratch
        .write("s.toml", text.replace("\"browsing\"", "'=1+1'").replace(".browsing]", ".'=1+1']"));
    for name in ["plan.html", "plan.svg"] {
        scratch.run(&format!("sim check s.toml -o {name}"));
        assert!(
            scratch.text(name).contains("&lt;img src=x&gt;")
                && !scratch.text(name).contains("<img")
        );
    }
    scratch.run("sim run s.toml -o out.csv");
    assert!(scratch.text("out.csv").contains(",'=1+1,adult,simulated\n"));
    assert_eq!(scratch.json("tracks info out.csv")["states"][0], "=1+1");
}
