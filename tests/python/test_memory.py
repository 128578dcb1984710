"""Tables, shapes and results go from call to call without files."""

import copy
import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path

import flaneur
import polars as pl
import pytest
from conftest import HALL, ROOT
from pyarrow import parquet


@pytest.fixture
def frame(tracks):
    return tracks.to_polars()


def command_line(words):
    subprocess.run([sys.executable, "-m", "flaneur", *words.split()], capture_output=True, check=True)


def test_the_main_job_creates_no_file_and_gives_the_bytes_of_the_commands(frame, monkeypatch):
    with monkeypatch.context() as patch:
        # A temporary file would be refused, whether Python or Rust made it.
        patch.setenv("TMPDIR", os.path.abspath("missing"))
        patch.setattr(tempfile, "tempdir", os.path.abspath("missing"))
        tracks = flaneur.ingest(frame, floor=HALL)
        samples = flaneur.featurize(tracks, floor=HALL)
        library = flaneur.build_library(samples)
        simulated = flaneur.simulate(library=library, floor=HALL, replay=tracks.to_pandas())
        tables = [result.to_arrow() for result in (tracks, samples, simulated)]
        stepped = flaneur.Simulation(HALL, library=library)
        stepped.add((1, 4), goal=(15, 4))
        stepped.run()
        assert stepped.arrived == 1 and stepped.tracks().to_arrow().num_rows > 50
        assert flaneur.build_library(samples.to_arrow()).figures == library.figures
        assert flaneur.command("eval tracking", tracks, frame).figures["idf1"] == 1
        assert flaneur.command("sim check", HALL).text and flaneur.command("tracks info", frame).text
    assert os.listdir() == []

    frame.write_parquet("input.parquet")
    Path("hall.wkt").write_text(HALL.wkt)
    command_line("tracks ingest input.parquet --floor hall.wkt -o tracks.parquet")
    command_line("tracks featurize tracks.parquet --floor hall.wkt -o samples.parquet")
    command_line("learn build-library samples.parquet -o crowd.library")
    command_line(
        "sim run --library crowd.library --floor hall.wkt --replay tracks.parquet -o simulated.parquet"
    )
    for table, name in zip(tables, ("tracks", "samples", "simulated"), strict=True):
        assert table.equals(parquet.read_table(f"{name}.parquet"))
    for result in (tracks, samples, library, simulated):
        saved = Path("saved.library" if result is library else "saved.parquet")
        result.save(saved)
        assert saved.read_bytes() == result.path.read_bytes() == Path(result.path.name).read_bytes()


def test_simulated_tables_with_labels_or_text_ids_are_those_of_their_files(arrivals):
    named = arrivals[:3].with_columns(id=pl.format("guest {}", "id"))
    for result in (
        flaneur.simulate(model="orca", arrivals=named),
        flaneur.simulate(ROOT / "tests" / "fixtures" / "v1" / "mall.toml"),
        flaneur.simulate(ROOT / "tests" / "frozen" / "v1" / "inputs" / "hall.toml"),
    ):
        table = result.to_arrow()
        stored = parquet.read_table(result.path)
        assert table.equals(stored) and table.schema.metadata == stored.schema.metadata


def test_results_of_one_name_stay_apart(frame):
    first, second = (flaneur.ingest(frame.filter(pl.col("id") % 2 == parity)) for parity in (0, 1))
    Path("tracks.parquet").write_text("This file is not read.")
    ids = flaneur.ingest(first, second, no_merge=True).to_polars()["id"]
    assert {name.split(":")[0] for name in ids} == {"input-1", "input-2"}


def test_a_library_that_is_extended_in_place_is_used_as_extended(frame):
    first, second = (frame.filter(pl.col("id") % 2 == parity) for parity in (0, 1))
    library = flaneur.build_library(flaneur.featurize(first, floor=HALL))
    extended = flaneur.command("learn add", library, flaneur.featurize(second, floor=HALL))
    again = flaneur.command("learn add", library, second, floor=HALL)
    assert extended.figures["added"] > 0 == again.figures["added"]


def test_a_result_in_memory_can_be_pickled_and_copied(frame):
    tracks = flaneur.ingest(frame)
    table = tracks.to_arrow()
    for duplicate in (pickle.loads(pickle.dumps(tracks)), copy.deepcopy(tracks)):
        assert duplicate.path == tracks.path and duplicate.to_arrow().equals(table)
