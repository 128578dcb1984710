"""The functions, their tables and their errors."""

import gc
import html
import json
import os
import pickle
import runpy
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import flaneur
import nbclient
import nbformat
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import shapely
from conftest import HALL, ROOT
from flaneur import _native
from flaneur._arguments import Arguments
from flaneur._keywords import COMMANDS
from flaneur._scratch import Scratch

COMMAND = Path(sys.executable).with_name("flaneur")


def test_a_function_gives_the_bytes_of_its_command(arrivals, tracks):
    arrivals.write_csv("arrivals.csv")
    Path("hall.wkt").write_text(HALL.wkt)
    words = "sim run --model social-force --floor hall.wkt --arrivals arrivals.csv -o sim.parquet --json"
    done = subprocess.run([COMMAND, *words.split()], capture_output=True, check=True)
    assert json.loads(done.stdout) == tracks.figures and tracks.figures["arrived"] == 40
    assert Path("sim.parquet").read_bytes() == tracks.path.read_bytes()
    assert [
        subprocess.run([COMMAND, *arguments], capture_output=True, check=False).returncode
        for arguments in (["x"], ["init", "hall.wkt"])
    ] == [2, 1]


def test_tables_come_back_as_they_went_in(tracks):
    table = tracks.to_arrow()
    assert table.column_names == ["id", "t", "x", "y", "source"]
    ordered = tracks.to_polars().sort("id", "t")
    frame = tracks.to_pandas()
    for source in (table, pl.DataFrame(tracks), frame, frame.sample(frac=1, random_state=1)):
        again = flaneur.ingest(source, no_clean=True)
        assert again.to_polars().equals(ordered) and not again.notes


def test_named_columns_text_ids_and_times_with_a_zone():
    when = pd.date_range("2024-05-01 12:00", periods=3, freq="500ms", tz="Europe/Berlin")
    frame = pd.DataFrame({"who": pd.Categorical(["Zoë"] * 3), "when": when, "east": [0, 50, 100], "north": 0})
    for source in (frame, pl.from_pandas(frame)):
        columns = {"id": "who", "t": "when", "x": "east", "y": "north"}
        read = flaneur.ingest(source, columns=columns, unit="cm")
        assert read.to_polars().rows() == [("Zoë", 1714557600 + step, step, 0) for step in (0, 0.5, 1)]


def test_tracks_go_to_pedpy_and_back(tracks):
    import pedpy

    frames = tracks.to_pedpy()
    assert frames.frame_rate == 10 and len(frames.data) == tracks.to_arrow().num_rows
    assert pedpy.is_trajectory_valid(traj_data=frames, walkable_area=pedpy.WalkableArea(HALL))
    assert tracks.to_pedpy(fps=5).frame_rate == 5
    score = flaneur.compare(tracks, frames, floor=pedpy.WalkableArea(HALL))
    assert score.figures["errors"]["path"] < 1e-3


def test_the_main_job_ends_in_a_report_that_shows_inline(tracks, library):
    simulated = flaneur.simulate(library=library, floor=HALL, replay=tracks)
    report = flaneur.compare(
        tracks, simulated, floor=HALL, zone={"door": shapely.box(6, 0, 9, 3)}, title='"><b>'
    )
    assert report.figures["errors"]["path"] < 0.5
    inline = report._repr_html_()
    assert inline.count("<") == 2
    shown = html.unescape(inline.split('srcdoc="')[1].split('"')[0])
    assert 'href="about:srcdoc#' in shown and shown.replace("about:srcdoc", "") == report.page.read_text()
    assert report.save("kept.html") and Path("kept.html").read_bytes() == report.page.read_bytes()
    path = report.path
    del report
    gc.collect()
    assert not path.exists() and os.listdir() == ["kept.html"]


def test_a_calibration_serves_as_parameters(tracks, arrivals):
    fitted = flaneur.calibrate(
        tracks, floor=HALL, model="orca", fit={"orca.radius": (0.1, 0.3)}, budget=12, no_screen=True
    )
    radius = fitted.figures["parameters"][0]["value"]
    ways = ({"params": fitted}, {"set": {"orca.radius": radius}}, {"set": {"orca.radius": 0.35}})
    runs = [flaneur.simulate(model="orca", floor=HALL, arrivals=arrivals, **way).to_arrow() for way in ways]
    assert runs[0] == runs[1] != runs[2] and "iframe" in fitted._repr_html_()


def test_a_polygon_gets_a_layout_that_can_be_simulated():
    wishes = {"shop": 4, "cafe": 1, "seating": 1, "toilet": 1}
    best = flaneur.layout.optimize(
        shapely.box(0, 0, 50, 40), wishes=wishes, budget=30, count=1, duration=2400
    )
    assert best.figures["cost_after"] < best.figures["cost_before"]
    score = flaneur.layout.score(json.loads(best.path.read_text()), duration=2400)
    assert score.figures["cost"] == pytest.approx(best.figures["cost_after"], abs=0.05)
    assert flaneur.simulate(flaneur.layout.export(best), duration=30).figures["people"] > 0


def test_any_command_can_be_called(tracks):
    assert flaneur.command("eval tracking", tracks, tracks).figures["idf1"] == 1
    with pytest.raises(TypeError, match="takes 2 inputs"):
        flaneur.command("eval tracking", tracks, tracks, tracks)


def test_every_keyword_is_a_key_of_its_command():
    """Each call is refused for its last key, which shows that all keys before it were taken."""
    samples = {"path": "missing", "float": 1, "int": 1, "bool": True, "str": "text"}
    words = {"unit": "m", "time_unit": "s", "decimal": "point", "date_order": "dmy"}
    for command, options in COMMANDS.items():
        if command == "completions":
            continue
        given = {}
        for keyword, option in options.items():
            for choice in option["choices"] or [words.get(keyword, samples[option["kind"]])]:
                given[keyword] = choice
                keys = Arguments(command, {**required(options), **given}, Scratch(), False).options
                with pytest.raises(_native.Failure, match="invalid --no-such-key"):
                    _native.call(command, {**keys, "no-such-key": 1}, {}, None, 1, None)


def required(options):
    """A value for each option that a command cannot do without."""
    needed = {keyword: option for keyword, option in options.items() if option["is_required"]}
    return {keyword: (option["choices"] or ["1"])[0] for keyword, option in needed.items()}


def test_commands_that_are_no_stages_and_the_largest_seed(arrivals):
    assert "_flaneur" in flaneur.command("completions", "bash").text
    assert flaneur.command("init") and Path("study.toml").exists()
    assert flaneur.simulate(model="orca", arrivals=arrivals[:1], seed=2**64 - 1).figures["arrived"] == 1


def test_errors_are_exceptions_in_python_terms(tracks):
    Path("-a.csv").write_text("id,t,x,y\n1,0,0,0\n1,1,oops,0\n")
    with pytest.raises(flaneur.Error, match="`skip_bad_rows`") as caught:
        flaneur.ingest("-a.csv")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line) == ("-a.csv", 3)
    for kind, message, work in [
        (flaneur.Error, "^input.parquet: .*\n.*`columns`", lambda: flaneur.ingest(pa.table({"a": [1]}))),
        (flaneur.Error, "^floor.wkt", lambda: flaneur.featurize(tracks, floor=shapely.Point(0, 0))),
        (flaneur.Error, "`step` is -1", lambda: flaneur.featurize(tracks, step=-1)),
        (flaneur.Error, "possible values: learned", lambda: flaneur.simulate(replay=tracks, model="orka")),
        (flaneur.Error, "extension", lambda: tracks.save("tracks.csv")),
        (flaneur.Error, "`unit`: .* is not one of", lambda: flaneur.ingest(tracks, unit="yard")),
        (flaneur.Error, "`seed`", lambda: flaneur.simulate(replay=tracks, model="orca", seed=-1)),
        (flaneur.Error, "`threads` is 0", lambda: flaneur.featurize(tracks, threads=0)),
        (flaneur.Error, "needs `input`", flaneur.ingest),
        (flaneur.Error, "^input.wkt: this is a shape", lambda: flaneur.featurize(HALL)),
        (flaneur.Error, "not a library", lambda: flaneur.simulate(replay=tracks, library=tracks.to_arrow())),
        (TypeError, "did you mean `floor`", lambda: flaneur.featurize(tracks, flor=HALL)),
        (TypeError, "not int", lambda: flaneur.featurize(3)),
        (TypeError, "True or False", lambda: flaneur.ingest(tracks, stitch="no")),
    ]:
        with pytest.raises(kind, match=message):
            work()


@pytest.mark.parametrize("is_stepped", [False, True])
def test_a_long_call_lets_other_threads_run_and_obeys_ctrl_c(is_stepped):
    scenario = "version = 1\nmodel = 'orca'\nduration = 1e5\nfloor.outline = [0, 0, 40, 9]\n"
    scenario += (
        "zones = { a = [0, 0, 2, 9], b = [38, 0, 40, 9] }\n[[sources]]\nat = 'a'\nto = 'b'\nper-minute = 100"
    )
    Path("long.toml").write_text(scenario)
    run = flaneur.Simulation(model="orca", record=False)
    for place in range(500):
        run.add((0, place), goal=(1e7, place))
    # A process that was started in the background ignores Ctrl-C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer's thread gets to send the signal only if the call has released the GIL.
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        run.step(2e4) if is_stepped else flaneur.simulate("long.toml", output="long.parquet")
    for _ in range(300):
        time.sleep(0.1 * (os.listdir() != ["long.toml"]))
    assert os.listdir() == ["long.toml"] and (run.time > 0) == is_stepped
    # A call that ignored the signal would raise too, but only at its end.
    assert run.time < 1e4


def test_the_types_of_the_keywords_are_those_of_the_flags():
    script = runpy.run_path(str(ROOT / "python" / "tools" / "write_options.py"))
    assert script["text"]() == script["TARGET"].read_text(), "run python/tools/write_options.py"
    assert "max_offset: The largest clock offset" in flaneur.ingest.__doc__


def test_the_notebook_runs_from_top_to_bottom():
    notebook = nbformat.read(ROOT / "docs" / "tutorial.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=300).execute()
    shown = [
        output.get("data", {}).get("text/html", "")
        for cell in notebook.cells
        for output in cell.get("outputs", [])
    ]
    assert sum("<iframe" in page for page in shown) == 2
