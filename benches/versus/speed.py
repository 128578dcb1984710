"""Times one simulated crowd in flaneur, as a whole process, and in JuPedSim, without set-up or output."""

import argparse
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from peer import Peer
from scenes import flaneur, prepare

DENSITY = 0.5
DURATION = 20.0
# JuPedSim is timed over this many of the simulated seconds.
SPAN = 2.0


def counterflow(people: int) -> tuple[shapely.Polygon, pd.DataFrame]:
    """A square block among pillars, whose rows walk east and west by turns."""
    per_row, gap = int(np.ceil(people**0.5)), DENSITY**-0.5
    row, column = np.divmod(np.arange(people), per_row)
    side, way = per_row * gap, np.where(row % 2, 1.0, -1.0)
    x, y = np.array([column, row]) * gap + np.random.default_rng(1).uniform(-0.2, 0.2, (2, people))
    spots = (np.arange(3, per_row, 10) + 0.5) * gap
    pillars = [shapely.box(a - 0.2, b - 0.2, a + 0.2, b + 0.2).exterior for a in spots for b in spots]
    floor = shapely.Polygon(shapely.box(-side - 60, -3, 2 * side + 60, side + 3).exterior, pillars)
    entry = {"id": np.arange(people), "t": 0.0, "x": x, "y": y, "vx": 1.2 * way, "vy": 0.0}
    return floor, pd.DataFrame(entry | {"goal_x": x + way * (side + 50), "goal_y": y}).round(3)


def seconds_of_peer(floor: shapely.Polygon, arrivals: pd.DataFrame) -> float:
    peer = Peer(floor)
    for arrival in arrivals.itertuples():
        peer.add((arrival.x, arrival.y), (arrival.goal_x, arrival.goal_y))
    start = time.perf_counter()
    peer.simulation.iterate(round(SPAN / 0.01))
    return (time.perf_counter() - start) * DURATION / SPAN


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", default="learned")
    parser.add_argument("--people", type=int, default=1000)
    arguments = parser.parse_args()
    floor, arrivals = counterflow(arguments.people)
    with tempfile.TemporaryDirectory() as scratch:
        work, ratios = Path(scratch), []
        (work / "floor.wkt").write_text(floor.wkt)
        arrivals.to_csv(work / "arrivals.csv", index=False)
        flags = ["--model", arguments.model, "--floor", work / "floor.wkt", "--arrivals", work / "arrivals.csv"]
        if arguments.model == "learned":
            samples = [scene.samples for scene in prepare(work) if scene.is_in_library]
            flaneur("learn", "build-library", *samples, "-o", work / "library")
            flags += ["--library", work / "library"]
        for _ in range(3):
            theirs, start = seconds_of_peer(floor, arrivals), time.perf_counter()
            flaneur("sim", "run", *flags, "--duration", DURATION, "-o", work / "simulated.csv")
            ratios.append(theirs / (time.perf_counter() - start))
    print(f"{arguments.model}, {arguments.people} people: {statistics.median(ratios):.1f} times JuPedSim's speed")


if __name__ == "__main__":
    main()
