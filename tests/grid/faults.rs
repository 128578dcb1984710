//! Bad maps, agent files, flags and scenarios.

use super::{SHOP, draw};
use crate::scratch::Scratch;

const RUN: &str = "sim run --model grid --map a.bmp --features b.bmp --visitors 5 -o sim.csv";

fn shop() -> Scratch {
    let scratch = Scratch::new();
    draw(&scratch, &SHOP, ["a.bmp", "b.bmp"]);
    scratch
}

fn redraw(scratch: &Scratch, edit: impl Fn(&str) -> String, names: [&str; 2]) {
    let rows = SHOP.map(edit);
    draw(scratch, &rows.each_ref().map(String::as_str), names);
}

#[test]
fn a_fault_of_a_map_is_given_with_its_pixel() {
    let scratch = shop();
    redraw(&scratch, |row| row[..18].into(), ["other.bmp", "b.bmp"]);
    scratch.refuses(
        RUN,
        "b.bmp: it has 18 × 8 pixels and the layout 20 × 8, so pixel (18, 0) is in only one",
    );
    redraw(&scratch, |row| row.replace('E', "."), ["a.bmp", "b.bmp"]);
    scratch.refuses(RUN, "b.bmp: there is no entrance: pixel (");
    redraw(&scratch, |row| row.replace('E', "#"), ["a.bmp", "other.bmp"]);
    redraw(&scratch, |row| row.into(), ["other.bmp", "b.bmp"]);
    scratch.refuses(RUN, "pixel (0, 6) is FF7F7F, but the layout has a wall there");
    redraw(&scratch, |row| row.replace("E:", "E#"), ["a.bmp", "b.bmp"]);
    scratch.refuses(RUN, "the entrance at pixel (0, 7), at (0.15, 0.15) m is walled in");
    redraw(&scratch, |row| row.into(), ["b.bmp", "a.bmp"]);
    scratch.refuses(RUN, "not swapped");

    redraw(&scratch, |row| row.replace("#::#", "####"), ["a.bmp", "b.bmp"]);
    let summary = scratch.json(RUN);
    let notes = summary["notes"].to_string();
    assert!(
        notes.contains("72 cells in 1 piece, the largest at pixel (1, 4), at (0.45, 1.05) m"),
        "{notes}"
    );
    assert!(
        notes.contains("`bench 1` is sealed off, and was left out: pixel (15, 1)")
            && summary["arrived"] == 5
    );

    let mut layout = image::open(scratch.path("a.bmp")).unwrap().into_rgb8();
    layout[(3, 2)].0 = [0xC0; 3];
    layout.save(scratch.path("a.bmp")).unwrap();
    scratch.refuses(RUN, "a.bmp: pixel (3, 2) is C0C0C0, whose red has no meaning");
    scratch.write("a.bmp", &scratch.bytes("b.bmp")[..100]);
    scratch.refuses(RUN, "a.bmp");
    scratch.write("a.bmp", "id,t,x,y");
    scratch.refuses(RUN, "this is no picture");
}

#[test]
fn agent_files_are_read_as_people_write_them_or_refused_by_line() {
    let (scratch, run) = (shop(), format!("{RUN} --agent slow.agent"));
    scratch.write("slow.agent", "speed=1\nagility=0.2");
    scratch.run(&run);
    let plain = scratch.text("sim.csv");
    scratch.write("slow.agent", "\u{feff}# a comment\r\nAgility = .2\r\n\r\nspeed: 1.0 \r\n");
    scratch.run(&run);
    assert!(plain.contains(",slow,") && scratch.text("sim.csv") == plain);
    for (text, message) in [
        ("speed=1", "`agility` is missing"),
        ("speed=1\nagility=0,2", "line 2: `0,2` is no number"),
        ("speed=0\nagility=1", "line 1: speed"),
        ("speed=1\nagility=NaN", "line 2: agility"),
        ("speed=1\nspeed=2", "line 2: `speed` is given twice"),
        ("pace=1", "line 1: there is no key `pace`"),
    ] {
        scratch.write("slow.agent", text);
        scratch.refuses(&run, message);
    }
}

#[test]
fn flags_that_do_not_go_together_are_refused() {
    let scratch = shop();
    scratch.write("floor.wkt", "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0))");
    scratch.write("huge.wkt", "POLYGON ((0 0, 9000 0, 9000 9000, 0 0))");
    scratch.write("lost.csv", "id,t,x,y,vx,vy,goal_x,goal_y\n7,0,1,1,1,0,30,1");
    scratch.write("shop.toml", "version = 1\nmap = 'a.bmp'\nfeatures = 'b.bmp'\nvisitors = 5");
    for (flags, message) in [
        ("--model grid --visitors 5", "needs one map"),
        ("--map a.bmp --visitors 5", "go together"),
        ("--map a.bmp --features b.bmp", "does not say how many come"),
        ("--map a.bmp --features b.bmp --visitors 0", "--visitors"),
        ("--map a.bmp --features b.bmp --visitors 5 --cell 3", "--cell"),
        ("--map a.bmp --features b.bmp --visitors 5 --model orca", "for the grid model alone"),
        ("--map a.bmp --features b.bmp --visitors 5 --exact", "for the learned model alone"),
        ("--model grid --floor floor.wkt --visitors 5", "floor.wkt: there is no entrance"),
        ("--model grid --floor huge.wkt --visitors 5", "the limit is 8000000"),
        (
            "--model grid --floor floor.wkt --arrivals lost.csv",
            "lost.csv, line 2: `7` has its goal off the floor",
        ),
        ("shop.toml --model orca", "this scenario is for the grid model"),
        ("shop.toml --cell 0.5", "has its own cells"),
        ("shop.toml --report page.txt", "html"),
    ] {
        scratch.refuses(&format!("sim run {flags} -o sim.csv"), message);
    }
    scratch.refuses("sim verify --model grid", "not for the grid");
}

#[test]
fn a_fault_of_a_scenario_is_given_with_its_line() {
    let scratch = Scratch::new();
    for (line, message) in [
        ("attractors.shop = { type = 'toys' }", "line 5: there is no zone or spot `shop`"),
        ("attractors.shop = { area = [20, 20, 22, 22] }", "the shop `shop` is not on the floor"),
        (
            "attractors.seat = { area = [1, 1, 2, 2], form = 'bench', buy = 1 }",
            "line 5: nobody buys at a bench",
        ),
        ("kinds.child.appeal.shops = 2", "did you mean `shop`?"),
        ("kinds.child.share = 0", "line 5: nobody comes"),
        ("kinds.child.file = 'child.agent'", "line 5: there is no file"),
        ("links.up = { form = 'stairs', from = 'a', to = 'b' }", "line 5: there is no storey `a`"),
        ("sources = []", "line 5: in the grid model, people plan their own tours"),
        ("features = 'b.bmp'", "line 5: there are `features` but no `map`"),
        ("model = 'orca'", "line 5: there is no model `orca`"),
    ] {
        scratch.write("mall.toml", format!("version = 1\nvisitors = 5\nfloor.outline = [0, 0, 9, 9]\ndoors.west = [0, 1, 0, 3]\n{line}"));
        scratch.refuses("sim run mall.toml -o sim.csv", message);
        scratch.refuses("sim check mall.toml", message);
    }
}
