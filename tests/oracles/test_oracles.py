"""The binary's measures of public recordings, against antropy, SciPy and PedPy."""

import json
import os
import subprocess
from pathlib import Path

import antropy
import numpy as np
import pandas as pd
import pedpy
import pyarrow.parquet
import pytest
import shapely
from scipy import spatial, stats

BINARY = os.environ.get("FLANEUR", Path(__file__).parents[2] / "target/debug/flaneur")
DATA = Path(os.environ.get("FLANEUR_DATA", ""))
pytestmark = pytest.mark.skipif("FLANEUR_DATA" not in os.environ, reason="FLANEUR_DATA is not set")

HERMES = ["--fps", 16, "--unit", "cm"]


def flaneur(*arguments):
    done = subprocess.run([BINARY, *map(str, arguments), "--json"], stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout)


def ingest(file, flags, target):
    flaneur("tracks", "ingest", DATA / file, *flags, "-o", target)
    return pd.read_csv(target)


def series_of(track, step):
    """Returns a track's series by name, and its turns with NaN where it moves too slowly."""
    times = track.t.iloc[0] + step * np.arange(int((track.t.iloc[-1] - track.t.iloc[0]) / step + 1e-6) + 1)
    velocity = np.diff(np.interp(times, track.t, track.x + 1j * track.y)) / step
    speed = np.abs(velocity)
    is_turn = np.minimum(speed[1:], speed[:-1]) >= 0.1
    turns = np.where(is_turn, np.angle(velocity[1:] * velocity[:-1].conj()), np.nan)
    return {"speed": speed, "acceleration": np.diff(speed) / step, "turning": turns[is_turn]}, turns


@pytest.mark.parametrize(
    ("file", "flags", "step", "m", "share"),
    [
        ("eth-ucy/seq_eth/obsmat.txt", ["--fps", 15], 0.4, 2, 0.2),
        ("juelich/uo-180-180-070.txt", HERMES, 0.125, 3, 0.3),
    ],
)
def test_paths(tmp_path, file, flags, step, m, share):
    tracks = ingest(file, flags, tmp_path / "a.csv")
    options = ["--step", step, "--pattern", m, "--tolerance", share]
    flaneur("eval", "paths", tmp_path / "a.csv", *options, "-o", tmp_path / "paths.csv")
    paths = pd.read_csv(tmp_path / "paths.csv", index_col="id")
    checked = 0
    for person, track in tracks.groupby("id"):
        (series, turns), ours = series_of(track, step), paths.loc[person]
        for name, values in series.items():
            if len(values) < 10 or share * values.std() < 1e-3:
                continue
            tolerance, checked = share * values.std(), checked + 1
            sample = antropy.sample_entropy(values, m, tolerance=tolerance)
            known = {
                f"apen_{name}": antropy.app_entropy(values, m, tolerance=tolerance),
                f"sampen_{name}": sample if np.isfinite(sample) else np.nan,
                f"{name}_mean": values.mean(),
                f"{name}_sd": values.std(),
                f"{name}_skew": stats.skew(values),
            }
            assert dict(ours[list(known)]) == pytest.approx(known, abs=1e-9, nan_ok=True), person
        pairs = pd.DataFrame({"a": turns[:-1], "b": turns[1:]}).dropna()
        if len(pairs) >= 5:
            known = tuple(stats.pearsonr(pairs.a, pairs.b))
            assert (ours.turn_correlation, ours.turn_correlation_p) == pytest.approx(known, abs=1e-8)
    assert checked > 400


@pytest.mark.parametrize(
    ("file", "flags", "fps", "floor", "zone", "line"),
    [
        ("uo-180-180-070", HERMES, 16, "corridor_180_exit070", (0, -2, 1.8, 0), (0, 0, 1.8, 0)),
        ("bo-360-090-090", HERMES, 16, "corridor_360", (0, -1, 3.6, 1), (0, 0, 3.6, 0)),
        ("040_c_56_h-", [], 25, "bottleneck_040", (-0.4, 0.5, 0.4, 1.3), (-0.25, -0.5, 0.25, -0.5)),
    ],
)
def test_crowds(tmp_path, file, flags, fps, floor, zone, line):
    tracks = ingest(f"juelich/{file}.txt", flags, tmp_path / "a.csv")
    floor = DATA / f"juelich/{floor}.wkt"
    places = ["--zone", "z={},{},{},{}".format(*zone), "--line", "l={},{},{},{}".format(*line)]
    options = ["--floor", floor, "--speed-window", 10 / fps, "--export", tmp_path]
    summary = flaneur("eval", "crowd", tmp_path / "a.csv", *places, *options)
    ours = pd.read_csv(tmp_path / "density.csv")
    ours.index = (ours.t * fps).round().astype(int)

    data = pedpy.TrajectoryData(tracks.assign(frame=(tracks.t * fps).round().astype(int)), fps)
    area = pedpy.MeasurementArea(shapely.box(*zone))
    walkable = pedpy.WalkableArea(floor.read_text())
    cells = pedpy.compute_individual_voronoi_polygons(traj_data=data, walkable_area=walkable)
    voronoi, overlap = pedpy.compute_voronoi_density(individual_voronoi_data=cells, measurement_area=area)
    borders = pedpy.SpeedCalculation.BORDER_SINGLE_SIDED
    speeds = pedpy.compute_individual_speed(traj_data=data, frame_step=5, speed_calculation=borders)
    both = {"traj_data": data, "measurement_area": area}
    known = {
        "classic_density": pedpy.compute_classic_density(**both),
        "voronoi_density": voronoi,
        "mean_speed": pedpy.compute_mean_speed_per_frame(individual_speed=speeds, **both),
        "voronoi_speed": pedpy.compute_voronoi_speed(
            individual_speed=speeds, individual_voronoi_intersection=overlap, **both
        ),
    }
    # Within half a window of a track's start, PedPy looks ahead only, and flaneur also back.
    occupied = ours[ours["count"] > 0].iloc[5:]
    assert len(occupied) > 800
    for name, table in known.items():
        table = table.set_index("frame") if "frame" in table else table
        errors = np.abs(occupied[name] / table.iloc[:, -1].loc[occupied.index] - 1)
        assert errors.max(skipna=False) < 1e-9, name

    counts, crossed = pedpy.compute_n_t(
        traj_data=data, measurement_line=pedpy.MeasurementLine([line[:2], line[2:]])
    )
    found = pd.read_csv(tmp_path / "crossings.csv", index_col="id")
    assert sorted(found.index) == sorted(crossed.id)
    assert np.abs(found.t - crossed.set_index("id").frame / fps).max() <= 1 / fps + 1e-6
    span = int(crossed.frame.max() - crossed.frame.min())
    flow = pedpy.compute_flow(
        nt=counts, crossing_frames=crossed, individual_speed=speeds, delta_frame=span, frame_rate=fps
    ).flow.iloc[0]
    assert summary["lines"][0]["flow_per_s"] == pytest.approx(flow, rel=0.01)


def pooled_series(tracks, name):
    return np.concatenate([series_of(track, 0.4)[0][name] for _, track in tracks.groupby("id")])


def test_distributions(tmp_path):
    files = [tmp_path / "a.csv", tmp_path / "b.csv"]
    sets = [ingest(f"eth-ucy/zara0{i + 1}/obsmat.txt", ["--fps", 25], file) for i, file in enumerate(files)]
    scores = flaneur("eval", "compare", *files)["scores"]
    for name, edges in [
        ("acceleration", np.linspace(-1.25, 1.25, 26)),
        ("turning", np.radians(np.linspace(-62.5, 62.5, 26))),
    ]:
        values = [pooled_series(tracks, name) for tracks in sets]
        counts = [np.histogram(pooled.clip(edges[0], edges[-1]), edges)[0] for pooled in values]
        used = counts[0] + counts[1] > 0
        mixed = [0.999 * count[used] / count.sum() + 0.001 / used.sum() for count in counts]
        known = {
            "wasserstein": stats.wasserstein_distance(*values),
            "js": spatial.distance.jensenshannon(*counts, base=2) ** 2,
            "kl": stats.entropy(*mixed),
        }
        assert {key: scores[f"{name}_{key}"]["value"] for key in known} == pytest.approx(known, rel=1e-6)


def test_samples_filtered_with_pyarrow_still_make_a_library(tmp_path):
    fixtures, samples = Path(__file__).parents[1] / "fixtures/v1", tmp_path / "samples.parquet"
    flaneur("tracks", "featurize", fixtures / "tracks.parquet", "-o", samples)
    pyarrow.parquet.write_table(pyarrow.parquet.read_table(samples).slice(0, 20), samples)
    built = flaneur("learn", "build-library", samples, "-o", tmp_path / "library")
    assert built["samples"] == built["simulated_samples"] == 20
