"""What Python adds to a run of 1,000 agents. Needs the installed release wheel, and `cargo build --release`.

The program reads and writes files. Python starts from a Polars table and a polygon, and ends with a
Polars table. It may take 5% longer. Stepping is shown beside it, and has no target.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import flaneur
import polars as pl
import shapely

PROGRAM = Path(__file__).resolve().parents[1] / "target" / "release" / "flaneur"
SECONDS, ROUNDS, HIGHEST_RATIO = 60, 15, 1.05
FLOOR = shapely.box(0, 0, 150, 30)
# Two blocks of 500 who walk through each other, at 0.44 people per m².
PEOPLE = [
    (
        1 + row + 20 * column + 500 * side,
        0.0,
        75 + direction * (1 + 1.5 * column),
        0.7 + 1.5 * row,
        -1.2 * direction,
        75 - 74 * direction,
    )
    for side, direction in enumerate((-1, 1))
    for column in range(25)
    for row in range(20)
]
ARRIVALS = pl.DataFrame(PEOPLE, ["id", "t", "x", "y", "vx", "goal_x"], orient="row").with_columns(
    vy=0.0, goal_y=pl.col("y")
)


def main(folder: Path) -> int:
    ARRIVALS.write_csv(folder / "arrivals.csv")
    (folder / "floor.wkt").write_text(FLOOR.wkt)
    taught = flaneur.simulate(model="social-force", floor=FLOOR, arrivals=ARRIVALS, duration=SECONDS)
    library = flaneur.build_library(flaneur.featurize(taught, floor=FLOOR))

    # The program needs the library as a file. Python uses it in memory.
    library.save(folder / "crowd.library")

    def program() -> None:
        words = (
            f"sim run --floor floor.wkt --arrivals arrivals.csv --duration {SECONDS} -o sim.parquet --library"
        )
        subprocess.run(
            [PROGRAM, *words.split(), "crowd.library"], cwd=folder, check=True, capture_output=True
        )

    def function() -> None:
        flaneur.simulate(library=library, floor=FLOOR, arrivals=ARRIVALS, duration=SECONDS).to_polars()

    def stepped() -> None:
        simulation = flaneur.Simulation(FLOOR, library=folder / "crowd.library")
        for _, _, x, y, vx, goal_x in PEOPLE:
            simulation.add((x, y), (goal_x, y), velocity=(vx, 0))
        for _ in range(round(SECONDS / simulation.tick)):
            simulation.step()
        simulation.tracks().to_polars()

    def timed(work: Callable[[], None]) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    # The three take turns, so that a busy machine slows them alike. The first round only warms up.
    rounds = [{work: timed(work) for work in (program, function, stepped)} for _ in range(ROUNDS + 1)][1:]
    simulate_ratio, stepping_ratio = (
        statistics.median(times[work] / times[program] for times in rounds) for work in (function, stepped)
    )
    program_time = statistics.median(times[program] for times in rounds)
    print(f"{len(PEOPLE)} simulated people for {SECONDS} s: the program takes {program_time:.2f} s")
    print(f"simulate: {simulate_ratio - 1:+.1%}\nSimulation, tick by tick: {stepping_ratio - 1:+.1%}")
    return int(simulate_ratio > HIGHEST_RATIO)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
