"""The Python package of release 1, version 0.1.0. This file is never edited."""

import gc
import inspect
import json
import math
import os
import pickle
import shutil
import subprocess
import sys
import types
import typing
from pathlib import Path

import flaneur
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import shapely
from pyarrow import parquet

HERE = Path(__file__).resolve().parent
SIGNATURES = json.loads((HERE / "signatures.json").read_text(encoding="utf-8"))
HALL = shapely.from_wkt((HERE / "inputs" / "hall.wkt").read_text())
CORRIDOR = shapely.box(0, 0, 10, 3)
BAD_ROWS = "id,t,x,y\n1,0,0,0\n1,1,oops,0\n"


@pytest.fixture(autouse=True)
def in_a_folder_of_inputs(tmp_path, monkeypatch):
    for source in (HERE.parents[1] / "fixtures" / "v1", HERE / "inputs"):
        shutil.copytree(source, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def command_line(words):
    """Runs the package's command, and returns its figures."""
    done = subprocess.run([sys.executable, "-m", "flaneur", *words.split(), "--json"], capture_output=True, check=True)
    return json.loads(done.stdout)


def two_walkers(**options):
    return flaneur.simulate(model="orca", floor="floor.wkt", arrivals="arrivals.csv", **options)


# Names and signatures


def public(name):
    found = flaneur
    for part in name.split("."):
        found = getattr(found, part)
    return found


def alternatives(hint):
    """The names of the types that a hint allows. A protocol is named by its members, since its name is private."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, types.UnionType):
        return set().union(*map(alternatives, arguments))
    if origin is typing.Literal:
        return set(map(repr, arguments))
    if origin is not None:
        return {f"{origin.__name__}[{inner}]" for inner in alternatives(arguments[-1])}
    if getattr(hint, "_is_protocol", False):
        members = [name for name, member in vars(hint).items() if isinstance(member, property) or "arrow" in name]
        return {f"has {name}" for name in members}
    return {hint.__name__}


def parameters_of(function):
    """Gives the parameters by name, with the typed keywords of `**options`, and the hints of all."""
    hints = typing.get_type_hints(function.__init__ if inspect.isclass(function) else function)
    parameters = dict(inspect.signature(function).parameters)
    for name, parameter in list(parameters.items()):
        if parameter.kind == parameter.VAR_KEYWORD and typing.get_origin(hints.get(name)) is typing.Unpack:
            [keywords] = typing.get_args(hints.pop(name))
            assert not keywords.__required_keys__
            del parameters[name]
            for keyword, hint in typing.get_type_hints(keywords).items():
                parameters[keyword] = inspect.Parameter(keyword, parameter.KEYWORD_ONLY, default=None)
                hints[keyword] = hint
    return parameters, hints


def test_the_public_names_are_there():
    assert set(SIGNATURES["names"]) <= set(flaneur.__all__)
    assert {"export", "import_plan", "optimize", "score"} <= set(flaneur.layout.__all__)
    assert all(public(name).__doc__ for name in SIGNATURES["names"])
    assert isinstance(flaneur.__version__, str)
    assert Path(flaneur.__file__).with_name("py.typed").exists()
    assert issubclass(flaneur.Tracks, flaneur.Table) and issubclass(flaneur.Table, flaneur.Result)
    assert issubclass(flaneur.Error, Exception)
    assert shutil.which("flaneur", path=Path(sys.executable).parent)


@pytest.mark.parametrize("name", SIGNATURES["functions"])
def test_a_signature_takes_what_it_took(name):
    released = SIGNATURES["functions"][name]
    parameters, hints = parameters_of(public(name))
    for index, (keyword, kind, default, allowed) in enumerate(released["parameters"]):
        if kind.startswith("VAR_"):
            [parameter] = [found for found in parameters.values() if found.kind.name == kind]
        else:
            parameter = parameters[keyword]
            assert parameter.kind.name in (kind, "POSITIONAL_OR_KEYWORD"), keyword
            assert default is None or repr(parameter.default) == default, keyword
        if kind in ("POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL"):
            assert list(parameters).index(parameter.name) == index, keyword
        if allowed:
            found = alternatives(hints[parameter.name])
            needed = {option for alias in allowed.split(" | ") for option in SIGNATURES["aliases"].get(alias, [alias])}
            assert "Any" in found or needed <= found, keyword
    known = {keyword for keyword, *_ in released["parameters"]}
    for parameter in parameters.values():
        is_optional = parameter.default is not parameter.empty or parameter.kind.name.startswith("VAR_")
        assert is_optional or parameter.name in known, parameter.name
    if released["returns"]:
        assert issubclass(hints["return"], public(released["returns"]))


@pytest.mark.parametrize("name", SIGNATURES["calls"])
def test_every_keyword_is_taken(name):
    """The missing input is refused, or the keyword's value. A keyword that is gone would be a `TypeError`."""
    inputs, keywords = SIGNATURES["calls"][name]
    for keyword, value in keywords.items():
        with pytest.raises(flaneur.Error):
            public(name)(*["missing"] * inputs, **{keyword: value})
    with pytest.raises(TypeError):
        public(name)(*["missing"] * inputs, no_such_keyword=1)


# Functions and their results

BRIEF = {"brief": "brief.toml"}
QUICK_FIT = {"floor": "floor.wkt", "hold_back": 0, "budget": 0, "no_screen": True}
QUICK_FIT_FLAGS = "--floor floor.wkt --hold-back 0 --budget 0 --no-screen"
# The function, its inputs and keywords; its command; its result's class, its file's suffix, and whether it has a page.
CALLS = [
    ("ingest", ["frames.csv"], {"fps": 5, "unit": "ft", "smooth": 1},
     "tracks ingest frames.csv --fps 5 --unit ft --smooth 1", "Tracks", ".parquet", False),
    ("ingest", ["cameras.csv"], {"rig": "rig.toml", "columns": {"camera": "view"}, "class_": ["person"], "stitch": True},
     "tracks ingest cameras.csv --rig rig.toml --columns camera=view --class person --stitch", "Tracks", ".parquet", False),
    ("featurize", ["tracks.csv"], {"floor": CORRIDOR, "sight": 4, "radius_per_speed": 0.5, "threads": 1},
     "tracks featurize tracks.csv --floor floor.wkt --sight 4 --radius-per-speed 0.5", "Table", ".parquet", False),
    ("derive_demand", ["tracks.csv"], {"floor": "floor.wkt", "gate_radius": 2},
     "tracks demand tracks.csv --floor floor.wkt --gate-radius 2", "Result", ".toml", False),
    ("build_library", ["samples.parquet"], {}, "learn build-library samples.parquet", "Result", ".library", False),
    ("simulate", ["hall.toml"], {"model": "orca", "set": {"orca.radius": 0.25}, "seed": 4, "multiply": 0.5, "duration": 20},
     "sim run hall.toml --model orca --set orca.radius=0.25 --seed 4 --multiply 0.5 --duration 20", "Tracks", ".parquet", False),
    ("simulate", [], {"library": "crowd.library", "replay": "tracks.csv", "preset": "paper", "without": ["guard", "k-means"], "exact": True},
     "sim run --library crowd.library --replay tracks.csv --preset paper --without guard,k-means --exact", "Tracks", ".parquet", False),
    ("simulate", [], {"model": "grid", "map": "mall-layout.png", "features": "mall-features.bmp", "agent": ["slow.agent"], "visitors": 3},
     "sim run --model grid --map mall-layout.png --features mall-features.bmp --agent slow.agent --visitors 3", "Tracks", ".parquet", False),
    ("compare", ["tracks.csv", "tracks.parquet"], {"floor": "floor.wkt", "zone": {"a": shapely.box(4, 0, 6, 3)}, "line": {"b": (5, 0, 5, 3)}},
     "eval compare tracks.csv tracks.parquet --floor floor.wkt --zone a=4,0,6,3 --line b=5,0,5,3", "Result", ".html", True),
    ("report", ["tracks.csv"], {"title": "Two", "end": 5, "nodes": 4, "node_layout": "random", "absolute_tolerance": [0.1, 0.2, 0.3]},
     "eval report tracks.csv --title Two --end 5 --nodes 4 --node-layout random --absolute-tolerance 0.1,0.2,0.3", "Result", ".html", True),
    ("calibrate", ["tracks.csv"], {"model": "orca", "fit": {"orca.radius": (0.1, 0.3)}, **QUICK_FIT},
     f"calibrate tracks.csv --model orca --fit orca.radius=0.1:0.3 {QUICK_FIT_FLAGS}", "Result", ".toml", True),
    ("calibrate", ["tracks.csv"], {"model": "orca", "vary": {"seed": [1, 2]}, **QUICK_FIT},
     f"calibrate tracks.csv --model orca --vary seed=1,2 {QUICK_FIT_FLAGS}", "Result", ".svg", True),
    ("tune", ["tracks.csv", "tracks.parquet"], {"fit": "guard.gap", **QUICK_FIT},
     f"learn tune tracks.csv tracks.parquet --fit guard.gap {QUICK_FIT_FLAGS}", "Result", ".library", True),
    ("layout.import_plan", ["shops.geojson"], {"type": {"wc": "toilet"}},
     "layout import shops.geojson --type wc=toilet", "Result", ".geojson", False),
    ("layout.score", ["layout.geojson"], {"seeds": 1, "mix": {"grazer": 1, "child": 2}, **BRIEF},
     "layout score layout.geojson --seeds 1 --mix grazer=1,child=2 --brief brief.toml", "Result", ".html", True),
    ("layout.optimize", ["boundary.wkt"], {"budget": 10, "count": 1, "shoppers": 20, **BRIEF},
     "layout optimize boundary.wkt --budget 10 --count 1 --shoppers 20 --brief brief.toml", "Result", ".geojson", True),
    ("layout.export", ["layout.geojson"], {"model": "orca", **BRIEF},
     "layout export layout.geojson --model orca --brief brief.toml", "Result", ".toml", False),
]


@pytest.mark.parametrize("call", CALLS, ids=[call[0] for call in CALLS])
def test_a_function_gives_the_file_and_figures_of_its_command(call):
    name, inputs, keywords, words, class_name, suffix, has_page = call
    before = set(os.listdir())
    result = public(name)(*inputs, **keywords)
    assert isinstance(result, public(class_name)) and set(os.listdir()) == before
    assert isinstance(result.path, Path) and result.path.is_absolute() and result.path.suffix == suffix
    assert os.fspath(result) == str(result.path)
    assert isinstance(result.text, str) and result.text and repr(result).startswith(result.text)
    assert isinstance(result.figures, dict) and result.notes == result.figures["notes"]
    assert all(note in repr(result) for note in result.notes)
    assert (result.page is not None) == has_page
    if has_page:
        assert "<" in result.page.read_text(encoding="utf-8") and result._repr_html_().startswith("<iframe")
    else:
        assert result._repr_html_() is None
    os.mkdir("again")
    assert result.figures == command_line(f"{words} -o again/{result.path.name}")
    assert result.path.read_bytes() == Path("again", result.path.name).read_bytes()


def test_a_pipeline_gives_its_folder_and_report():
    result = flaneur.run("sweep.toml", "results", seed=2, force=True)
    assert result.path == Path("results").absolute() and result.page == result.path / "report.html"
    assert result.page.exists() and [row["mean"] for row in result.figures["sweep"]] == [2, 2]


def test_any_command_can_be_called():
    result = flaneur.command("eval tracking", "tracks.csv", "tracks.parquet", within=1)
    assert isinstance(result, flaneur.Result) and result.path is None and result.page is None
    assert result.figures == command_line("eval tracking tracks.csv tracks.parquet --within 1")
    with pytest.raises(flaneur.Error):
        os.fspath(result)
    crowd = flaneur.command("eval crowd", tracks=two_walkers(), zone={"door": CORRIDOR}, output="crowd.json")
    assert crowd.path == Path("crowd.json").absolute() and "door" in crowd.path.read_text()
    for words in SIGNATURES["commands"]:
        with pytest.raises(TypeError):
            flaneur.command(words, no_such_keyword=1)
    with pytest.raises(ValueError):
        flaneur.command("no such command")
    with pytest.raises(TypeError):
        flaneur.command("eval tracking", "tracks.csv", "tracks.csv", "tracks.csv")


def test_a_temporary_file_lasts_as_long_as_its_result_and_an_output_stays():
    temporary, named = two_walkers(), two_walkers(output=Path("named.parquet"))
    path = temporary.path
    assert path == temporary.path and named.path == Path("named.parquet").absolute()
    with open(temporary, "rb") as file:
        assert file.read() == named.path.read_bytes()
    del temporary, named
    gc.collect()
    assert not path.exists() and Path("named.parquet").exists()


def test_an_output_is_written_at_once_in_the_format_of_its_name():
    two_walkers(output="two.csv")
    assert Path("two.csv").read_text().startswith("id,t,x,y,")
    flaneur.ingest("tracks.parquet", output="read.csv")
    assert Path("read.csv").read_bytes() == Path("tracks.csv").read_bytes()
    flaneur.featurize("tracks.csv", output="new.parquet")
    flaneur.build_library("new.parquet", output="new.library")
    assert Path("new.library").read_bytes().startswith(b"FLANEUR")
    assert flaneur.report("tracks.csv", output="report.json").page is None
    assert flaneur.simulate("mall.toml", report="mall.html").page == Path("mall.html").absolute()


def test_save_copies_the_file_or_the_page():
    tracks = two_walkers()
    assert tracks.save("kept.parquet") is tracks and Path("kept.parquet").read_bytes() == tracks.path.read_bytes()
    fitted = flaneur.calibrate(tracks, model="orca", **QUICK_FIT).save(Path("kept.toml")).save("kept.html")
    assert Path("kept.toml").read_bytes() == fitted.path.read_bytes()
    assert Path("kept.html").read_bytes() == fitted.page.read_bytes()
    assert two_walkers(params=fitted).figures["arrived"] == 2
    with pytest.raises(flaneur.Error):
        fitted.save("kept.png")


def test_tables_convert():
    tracks = flaneur.ingest("tracks.parquet")
    table = tracks.to_arrow()
    assert isinstance(table, pa.Table) and table.column_names[:4] == ["id", "t", "x", "y"]
    assert table.schema.types[:4] == [pa.int64(), pa.float64(), pa.float64(), pa.float64()]
    rows = pl.read_csv("tracks.csv").to_dicts()
    assert table.to_pylist() == pa.table(tracks).to_pylist() == rows
    assert tracks.to_polars().to_dicts() == pl.DataFrame(tracks).to_dicts() == rows
    assert isinstance(tracks.to_pandas(), pd.DataFrame) and tracks.to_pandas().to_dict("records") == rows
    assert flaneur.ingest(tracks, output="read.csv").to_arrow().to_pylist() == rows

    for result in (two_walkers(), flaneur.featurize(tracks, floor=CORRIDOR)):
        assert result.to_arrow().equals(parquet.read_table(result.path))
    assert result.to_arrow().num_rows == 28 and {"id", "t", "speed", "next_speed"} <= set(result.to_polars().columns)
    assert set(two_walkers().to_polars()["source"]) == {"simulated"}


def test_tables_and_shapes_stand_for_files():
    import pedpy

    tracks = flaneur.ingest("tracks.csv")
    frames = tracks.to_pedpy()
    assert isinstance(frames, pedpy.TrajectoryData) and frames.frame_rate == 10
    assert tracks.to_pedpy(fps=5).frame_rate == 5
    for table in (tracks.to_arrow(), tracks.to_polars(), tracks.to_pandas(), Path("tracks.csv")):
        assert flaneur.ingest(table).to_arrow().to_pylist() == tracks.to_arrow().to_pylist()
    assert flaneur.ingest(frames).figures["rows"] == tracks.figures["rows"]
    frame = pd.DataFrame({"who": ["Ada"] * 3, "frame": [0, 1, 2], "east": [0, 50, 100], "y": 0})
    read = flaneur.ingest(frame, columns={"id": "who", "x": "east"}, fps=2, unit="cm")
    assert read.to_polars().rows() == [("Ada", time, time, 0) for time in (0, 0.5, 1)]

    expected, arrivals = two_walkers().to_arrow(), pl.read_csv("arrivals.csv")
    for floor in (CORRIDOR, CORRIDOR.__geo_interface__, pedpy.WalkableArea(CORRIDOR)):
        assert flaneur.simulate(model="orca", floor=floor, arrivals=arrivals).to_arrow() == expected
    features = json.loads(Path("layout.geojson").read_text())
    assert flaneur.simulate(flaneur.layout.export(features, **BRIEF), duration=30).figures["people"] > 0


def test_results_stand_for_files():
    tracks = flaneur.simulate("hall.toml")
    library = flaneur.build_library(flaneur.featurize(tracks, floor=HALL), "samples.parquet")
    simulated = flaneur.simulate(library=library, floor=HALL, replay=tracks)
    assert flaneur.compare(tracks, simulated, floor=HALL, nodes=10).figures["errors"]["path"] > 0
    assert flaneur.simulate(flaneur.derive_demand(tracks, floor=HALL), model="orca").figures["people"] > 0
    assert flaneur.Simulation(HALL, library=library).tick > 0


def test_an_error_has_its_fields_and_names_keywords():
    Path("bad.csv").write_text(BAD_ROWS)
    with pytest.raises(flaneur.Error) as caught:
        flaneur.ingest("bad.csv")
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.file, error.line) == ("bad.csv", 3)
        assert "oops" in error.cause and "`skip_bad_rows`" in error.remedy
        assert str(error) == f"bad.csv, line 3: {error.cause}\n  help: {error.remedy}"
    with pytest.raises(flaneur.Error, match="`step`") as caught:
        flaneur.featurize("tracks.csv", step=-1)
    assert (caught.value.file, caught.value.line) == (None, None)
    made = flaneur.Error("why", "how", file="a.csv", line=2)
    assert (made.cause, made.remedy, made.file, made.line) == made.args == ("why", "how", "a.csv", 2)

    for expected, work in [
        (flaneur.Error, lambda: flaneur.ingest(pa.table({"a": [1]}))),
        (flaneur.Error, lambda: flaneur.featurize("tracks.csv", floor=shapely.Point(0, 0))),
        (flaneur.Error, lambda: flaneur.simulate("hall.toml", model="none-such")),
        (flaneur.Error, lambda: flaneur.ingest("tracks.csv", output="tracks.csv")),
        (TypeError, lambda: flaneur.featurize(3)),
        (TypeError, lambda: flaneur.ingest("tracks.csv", stitch="no")),
    ]:
        with pytest.raises(expected):
            work()


def test_notes_say_what_was_skipped():
    Path("bad.csv").write_text(BAD_ROWS + "1,2,1,0\n")
    result = flaneur.command("learn add", "crowd.library", "samples.parquet", output="same.library")
    assert isinstance(result.notes, list) and any("samples.parquet" in note for note in result.notes)
    assert result.notes == result.figures["notes"] and f"note: {result.notes[0]}" in repr(result)
    assert flaneur.ingest("bad.csv", skip_bad_rows=True).to_arrow().num_rows == 2


# Stepping


def counts(simulation):
    return simulation.present, simulation.waiting, simulation.arrived


def test_a_walker_is_counted_and_recorded_tick_by_tick():
    simulation = flaneur.Simulation(CORRIDOR, model="orca")
    assert (simulation.time, simulation.tick, simulation.notes, counts(simulation)) == (0, 0.1, [], (0, 0, 0))
    assert simulation.add((1, 1.5), (2.05, 1.5), velocity=(1, 0)) == 1
    # At 1 m/s, the walker comes within 0.2 m of the goal in the ninth tick.
    for tick in range(9):
        assert simulation.time == pytest.approx(tick / 10) and counts(simulation) == (1, 0, 0)
        [agent] = simulation.agents().to_pylist()
        expected = {"id": 1, "x": 1 + tick / 10, "y": 1.5, "vx": 1, "vy": 0, "goal_x": 2.05, "goal_y": 1.5, "is_standing": False}
        assert {name: agent[name] for name in expected} == pytest.approx(expected, abs=1e-3)
        assert simulation.tracks().to_arrow().num_rows == tick + 1
        assert simulation.step() is None
    assert counts(simulation) == (0, 0, 1) and simulation.agents().num_rows == 0
    simulation.step()
    rows = simulation.tracks().to_polars()
    assert rows["t"].to_list() == pytest.approx([tick / 10 for tick in range(10)])
    assert rows["x"].to_list() == pytest.approx([1 + tick / 10 for tick in range(10)], abs=1e-3)
    assert "1 arrived" in repr(simulation)
    assert all(isinstance(count, int) for count in counts(simulation))


def test_a_step_covers_its_seconds_in_whole_ticks():
    simulation = flaneur.Simulation(model="orca")
    for seconds, time in [(0, 0), (None, 0.1), (0.01, 0.2), (0.25, 0.5), (0.3, 0.8), (60, 60.8)]:
        simulation.step(seconds)
        assert simulation.time == pytest.approx(time)
    # Someone who is added to an empty floor enters at that time.
    simulation.add((0, 0), (50, 0))
    assert simulation.tracks().to_polars().select("t", "x").row(0) == pytest.approx((60.8, 0))


def test_someone_waits_until_their_spot_is_free():
    simulation = flaneur.Simulation(CORRIDOR, model="orca")
    first, second = (simulation.add(shapely.Point(1, 1.5), goal=[9, 1.5], velocity=(1, 0)) for _ in range(2))
    seen = []
    for _ in range(5):
        seen.append(counts(simulation))
        simulation.step()
    # The first must be 0.25 m away.
    assert (first, second, seen) == (1, 2, [(1, 1, 0)] * 3 + [(2, 0, 0)] * 2)
    assert simulation.tracks().to_polars().filter(id=second).select("t", "x").row(0) == pytest.approx((0.3, 1))


def test_ids_count_on_from_the_highest():
    simulation = flaneur.Simulation(model="orca")
    ids = [simulation.add((0, 2 * place), (9, 0), id=given) for place, given in enumerate([None, 10, 4, None])]
    agents = simulation.agents()
    assert ids == agents["id"].to_pylist() == [1, 10, 4, 11]
    assert agents.column_names[:8] == ["id", "x", "y", "vx", "vy", "goal_x", "goal_y", "is_standing"]
    assert agents.schema.types[:8] == [pa.int64(), *[pa.float64()] * 6, pa.bool_()]


def test_people_are_redirected_stay_and_are_removed():
    simulation = flaneur.Simulation(HALL, model="orca")
    ada = simulation.add((1, 1), (15, 1), velocity=(1, 0))
    bob = simulation.add((12, 7), (14, 7), stay=True)
    simulation.step(3)
    assert simulation.redirect(ada, (2, 7), stay=True) is None
    assert simulation.agents().select(["goal_x", "goal_y"]).to_pylist()[0] == {"goal_x": 2, "goal_y": 7}
    simulation.step(20)
    for agent, goal in zip(simulation.agents().to_pylist(), [(2, 7), (14, 7)], strict=True):
        assert agent["is_standing"] and math.dist((agent["x"], agent["y"]), goal) < 0.3
    assert counts(simulation) == (2, 0, 0)
    assert simulation.remove(ada) is None and counts(simulation) == (1, 0, 0)
    simulation.redirect(bob, shapely.Point(12, 7))
    simulation.step(10)
    assert counts(simulation) == (0, 0, 1)
    assert simulation.tracks().to_polars().filter(id=ada)["t"].max() == pytest.approx(23)


def test_the_tracks_so_far_are_a_result_that_later_steps_leave_alone():
    simulation = flaneur.Simulation(CORRIDOR, model="orca")
    simulation.add((1, 1), (9, 1))
    simulation.step(1)
    tracks, named = simulation.tracks(), simulation.tracks("stepped.csv")
    text = repr(simulation)
    simulation.step(1)
    assert isinstance(tracks, flaneur.Tracks) and tracks.path.suffix == ".parquet" and tracks.path.exists()
    assert (tracks.figures["end"], tracks.figures["arrived"]) == (1, 0)
    assert (tracks.text, tracks.notes, tracks.page) == (text, [], None)
    assert named.path == Path("stepped.csv").absolute()
    assert tracks.to_arrow().to_pylist() == named.to_arrow().to_pylist() and tracks.to_arrow().num_rows == 11
    assert set(tracks.to_polars()["source"]) == {"simulated"}


@pytest.mark.parametrize(
    "options",
    [
        {"library": "crowd.library"},
        {"model": "learned", "library": Path("crowd.library"), "preset": "paper"},
        {"model": "reynolds", "threads": 1},
        {"model": "social-force"},
        {"model": "orca", "set": {"orca.radius": 0.3}},
        {"model": "orca", "params": "truth.toml"},
        {"model": "sensor"},
    ],
)
def test_stepping_gives_the_tracks_of_a_whole_run(options):
    rows = [(id, 1.0 * id, 1 + 14 * (id % 2), 1 + id % 7, 1.2 - 2.4 * (id % 2), 0, 15 - 14 * (id % 2), 1) for id in range(8)]
    arrivals = pl.DataFrame(rows, schema=["id", "t", "x", "y", "vx", "vy", "goal_x", "goal_y"], orient="row")
    simulation = flaneur.Simulation(HALL, seed=3, **options)
    for id, time, x, y, vx, vy, *goal in rows:
        simulation.step(time - simulation.time)
        simulation.add((x, y), goal, velocity=(vx, vy), id=id)
    while simulation.present and simulation.time < 120:
        simulation.step()
        assert sum(counts(simulation)) == 8
    whole = flaneur.simulate(floor=HALL, arrivals=arrivals, seed=3, **options)
    assert (simulation.arrived, simulation.time) == (8, pytest.approx(whole.figures["end"]))
    assert simulation.tracks().to_polars().equals(whole.to_polars().sort("id", "t"))


def test_a_gait_must_be_one_of_the_library():
    simulation = flaneur.Simulation(CORRIDOR, library="crowd.library")
    with pytest.raises(flaneur.Error):
        simulation.add((1, 1), (9, 1), gait="fly")
    assert simulation.add((1, 1), (9, 1), gait="walk") == 1


def test_a_refusal_is_an_error_and_changes_nothing():
    simulation = flaneur.Simulation(shapely.MultiPolygon([HALL, shapely.box(20, 0, 22, 2)]), model="orca")
    ada = simulation.add((1, 1), (15, 1))
    before = simulation.agents()
    unrecorded = flaneur.Simulation(model="orca", record=False)
    unrecorded.add((0, 0), (5, 0))
    unrecorded.step()
    for work in [
        lambda: simulation.add((-5, 0), (1, 1)),
        lambda: simulation.add((2, 2), (21, 1)),
        lambda: simulation.add((2, 2), (1, 1), velocity=(math.nan, 0)),
        lambda: simulation.add((2, 2), (1, 1), id=ada),
        lambda: simulation.redirect(ada, (math.nan, 1)),
        lambda: simulation.redirect(ada, (21, 1)),
        lambda: simulation.redirect(99, (2, 2)),
        lambda: simulation.remove(99),
        lambda: simulation.step(-1),
        lambda: simulation.step(math.nan),
        lambda: flaneur.Simulation("missing.wkt", model="orca"),
        lambda: flaneur.Simulation(model="none-such"),
        lambda: flaneur.Simulation(model="orca", set={"no.such": 1}),
        unrecorded.tracks,
    ]:
        with pytest.raises(flaneur.Error) as caught:
            work()
        assert caught.value.cause and caught.value.remedy
    assert simulation.agents() == before and (simulation.time, counts(simulation)) == (0, (1, 0, 0))
    assert simulation.add((2, 2), (1, 1)) == ada + 1
