from pathlib import Path

import flaneur
import pytest
import shapely

ROOT = Path(__file__).resolve().parents[2]
HALL = shapely.box(0, 0, 16, 8).difference(shapely.box(7, 3, 8, 5))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def arrivals():
    import polars as pl

    rows = [
        (i, 1.5 * i, 1 + 14 * (i % 2), 1 + i % 7, 1.2 - 2.4 * (i % 2), 0, 15 - 14 * (i % 2), 4)
        for i in range(40)
    ]
    return pl.DataFrame(rows, schema=["id", "t", "x", "y", "vx", "vy", "goal_x", "goal_y"], orient="row")


@pytest.fixture(scope="session")
def tracks(arrivals):
    return flaneur.simulate(model="social-force", floor=HALL, arrivals=arrivals)


@pytest.fixture(scope="session")
def library(tracks):
    return flaneur.build_library(flaneur.featurize(tracks, floor=HALL))
