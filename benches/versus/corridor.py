"""Speed against density in the grid model's corridor, beside Weidmann's curve and the Jülich runs."""

import argparse
import math
import os
import tempfile
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from scenes import flaneur, prepare

# The densities between which bins are pooled, in people per m².
EDGES = [0.25, 0.75, 1.25, 1.75, 2.25, 2.75, 3.25]
LEAST_FRAMES = 30
# The numbers of visitors who enter in ten minutes, from both ends together.
CROWDS = [300, 600, 900, 1200, 1500, 2000]
WALKERS = "pace = { mean = 1.34, sd = 0.26, min = 0.6, max = 2.1 }"


class Bin(NamedTuple):
    density: float
    speed: float
    frames: int


Bins = list[Bin]


def weidmann(density: float) -> float:
    return 1.34 * (1 - math.exp(-1.913 * (1 / density - 1 / 5.4)))


def measure(tracks: Path, floor: Path, zone: str) -> Bins:
    """Speeds are taken over a second, since a row on the grid is up to half a cell off."""
    flags = ["--floor", floor, "--zone", f"middle={zone}", "--step", 0.5, "--speed-window", 1]
    found = flaneur("eval", "diagram", tracks, *flags)["sets"][0]["bins"]
    return [Bin(row["density"], row["speed"], row["points"]) for row in found]


def pooled(bins: Bins) -> list[tuple[float, float]]:
    """The mean density and speed between each two edges, or NaN where there are too few frames."""
    means: list[tuple[float, float]] = []
    for low, high in pairwise(EDGES):
        within = [row for row in bins if low <= row.density < high]
        frames = [row.frames for row in within]
        if sum(frames) >= LEAST_FRAMES:
            density, speed = np.average([(row.density, row.speed) for row in within], 0, frames)
            means.append((density, speed))
        else:
            means.append((math.nan, math.nan))
    return means


def curves(work: Path, flags: list[str]) -> dict[str, Bins]:
    found: dict[str, Bins] = {}
    simulated, scenario = work / "simulated.parquet", work / "corridor.toml"
    for scene in prepare(work):
        for start, name, width in [(("one-way", "exit"), "one way", 1.8), (("two-way",), "two ways", 3.6)]:
            if scene.name.startswith(start) and not scene.is_held_out:
                zone = f"0,-1,{width},1"
                replay = ["--floor", scene.floor, "--replay", scene.tracks]
                flaneur("sim", "run", "--model", "grid", *replay, *flags, "-o", simulated)
                found.setdefault(f"Jülich, {name}", []).extend(measure(scene.tracks, scene.floor, zone))
                found.setdefault(f"its replay, {name} (simulated)", []).extend(measure(simulated, scene.floor, zone))
    maps = Path(os.environ["FLANEUR_DATA"]).resolve() / "mall-maps" / "2013"
    head = f"version = 1\nmap = '{maps / 'ped4-test_map.bmp'}'\nfeatures = '{maps / 'ped4-test_feat.bmp'}'\n"
    for name, kinds in [("archetypes", ""), ("1.34 m/s", f"kinds.walker.{WALKERS}")]:
        scenario.write_text(f"{head}duration = 600\nentering = 600\n{kinds}", encoding="utf-8")
        for visitors in CROWDS:
            flaneur("sim", "run", scenario, "--visitors", visitors, *flags, "-o", simulated)
            bins = measure(simulated, scenario, "7.5,0.3,10.5,2.1")
            found.setdefault(f"Ped-4 corridor, {name} (simulated)", []).extend(bins)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--params", help="values for the group `grid`")
    parser.add_argument("--figure", help="the picture to write")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        found = curves(Path(work), ["--params", options.params] if options.params else [])

    middles = [(low + high) / 2 for low, high in pairwise(EDGES)]
    print("| People per m² | " + " | ".join(f"{density:g}" for density in middles) + " |")
    print("|---" + "|---" * len(middles) + "|")
    print("| Weidmann | " + " | ".join(f"{weidmann(density):.2f}" for density in middles) + " |")
    figure, axes = plt.subplots(figsize=(6.4, 4), layout="constrained")
    densities = np.linspace(0.1, EDGES[-1])
    axes.plot(densities, [weidmann(density) for density in densities], ":k", label="Weidmann")
    for (name, bins), style in zip(found.items(), ["C0o-", "C0x--", "C1o-", "C1x--", "C2x--", "C3x--"]):
        points = pooled(bins)
        print(f"| {name} | " + " | ".join("" if math.isnan(speed) else f"{speed:.2f}" for _, speed in points) + " |")
        axes.plot(*zip(*points), style, label=name)
    axes.set(xlabel="density, 1/m²", ylabel="speed, m/s", xlim=0, ylim=0)
    axes.legend(fontsize=8, frameon=False)
    if options.figure:
        with plt.rc_context({"svg.fonttype": "none", "svg.hashsalt": "corridor"}):
            figure.savefig(options.figure, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
