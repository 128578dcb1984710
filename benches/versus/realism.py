"""Replays recordings with flaneur and with JuPedSim, and prints the tables of `docs/results.md`."""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import peer
import pyarrow.parquet
from scenes import Scene, flaneur, prepare

ERRORS = ["path", "travel", "speed", "spacing"]
TRAITS = ["fractal_mean", "speed_apen", "turning_apen"]
DISTANCES = ["speed_kl", "acceleration_kl", "turning_kl", "fundamental_diagram"]
PARTS = ["k-means", "regression", "guard", "learning"]
# The parameters of the group `learned` that each variant sets to zero.
ZEROED = {f"no {own}": [own] for own in ("detour", "cohesion", "conformity")} | {
    "no residual": ["residual-along", "residual-across"]
}
RIVALS = ["orca", "reynolds", "social-force", "sensor"]

# A variant's name, its flags, and the share of people that its library keeps, if it has one.
Variant = tuple[str, str, float | None]
VARIANTS: dict[str, list[Variant]] = {
    "parts": [
        ("paper", "--preset paper", 1),
        *((f"no {own}", f"--without {own}", 1) for own in PARTS),
        *((name, " ".join(f"--set learned.{own}=0" for own in zeroed), 1) for name, zeroed in ZEROED.items()),
    ],
    "sizes": [(f"{share:.1%} of the people", "", share) for share in (0.3, 0.1, 0.01, 0.001)],
    "rivals": [(model, f"--model {model}", None) for model in RIVALS],
}


def library_of(sources: list[Scene], share: float, folder: Path) -> tuple[Path, int]:
    """With a random `share` of all the sources' people, each among everyone who was there."""
    tables = [pyarrow.parquet.read_table(scene.samples) for scene in sources]
    people = [(index, own) for index, table in enumerate(tables) for own in np.unique(table["id"])]
    order = np.random.default_rng(1).permutation(len(people))
    kept = [people[place] for place in order[: round(share * len(people))]]
    files = []
    for index in sorted({index for index, _ in kept}):
        is_kept = np.isin(tables[index]["id"], [own for source, own in kept if source == index])
        files.append(folder / f"{index}.parquet")
        pyarrow.parquet.write_table(tables[index].filter(is_kept), files[-1], compression="none")
    library = folder / f"{share}.library"
    return library, flaneur("learn", "build-library", *files, "-o", library)["samples"]


def score(scene: Scene, simulated: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """The figures of the recording and of the simulation."""
    line = ["--line", f"door={scene.door}"] if scene.door else []
    found = flaneur("eval", "compare", scene.tracks, simulated, "--floor", scene.floor, *line)

    def values(part: dict[str, Any], names: list[str]) -> dict[str, float]:
        return {name: part[name]["value"] for name in names if part.get(name)}

    real, own = (values(found[side]["traits"], [*TRAITS, "flow:door"]) for side in ("real", "simulated"))
    replay = found["replay"]
    return real, own | found["errors"] | values(found["scores"], DISTANCES) | {
        "arrived": replay["arrived"] / replay["people"],
        "walls": found["simulated"]["through_walls"],
        "contact": replay["contact"] - replay["real_contact"],
    }


def replay_all(scene: Scene, scenes: list[Scene], variants: list[Variant], seed: int) -> list[dict[str, Any]]:
    folder = scene.tracks.with_suffix("")
    folder.mkdir(exist_ok=True)
    peer.replay(scene.tracks, scene.floor, folder / "JuPedSim.csv")
    rows = dict(zip(["recording", "JuPedSim"], score(scene, folder / "JuPedSim.csv"), strict=True))
    others = [own for own in scenes if own != scene and not own.is_held_out]
    libraries = {share: library_of(others, share, folder) for share in {own[2] for own in variants} if share}
    for name, flags, share in variants:
        output, library = folder / f"{name}.csv", ["--library", libraries[share][0]] if share else []
        inputs = ["--replay", scene.tracks, "--floor", scene.floor, "--threads", 1, "--seed", seed]
        run = flaneur("sim", "run", *inputs, *library, *flags.split(), "-o", output)
        rows[name] = score(scene, output)[1]
        if share and run["queries"]:
            rows[name] |= {"samples": libraries[share][1], "far": run["far_queries"] / run["queries"]}
    about = {"scene": scene.name, "group": scene.group, "held out": scene.is_held_out}
    return [about | {"by": name} | row for name, row in rows.items()]


def against_peer(rows: pd.DataFrame, key: str) -> pd.DataFrame:
    """Mean errors, the geometric mean of their ratios to JuPedSim's, and the worst of safety."""
    groups = rows[rows.by != "recording"].groupby([key, "by"], sort=False)
    table = groups[ERRORS].mean()
    ratios = table.div(table.xs("JuPedSim", level="by"), level=key)
    table["against JuPedSim"] = np.exp(np.log(ratios).mean(axis=1))
    worst = {"arrived": "min", "walls": "max", "contact": "max", "samples": "mean", "far": "mean"}
    return table.join(groups.agg(worst))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--also", nargs="+", default=[], choices=VARIANTS, help="further variants")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a folder to leave the tracks and figures.csv in")
    arguments = parser.parse_args()
    variants: list[Variant] = [("default", "", 1), *(own for key in arguments.also for own in VARIANTS[key])]
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool:
        work = arguments.keep or Path(scratch)
        scenes = prepare(work)
        each = pool.map(partial(replay_all, scenes=scenes, variants=variants, seed=arguments.seed), scenes)
        rows = pd.DataFrame([row for own in each for row in own])
        rows.to_csv(work / "figures.csv", index=False)
    main_ones = rows[rows.by.isin(["recording", "JuPedSim", "default"])]
    texture = rows[~rows["held out"]].groupby(["group", "by"], sort=False)[TRAITS + DISTANCES]
    for title, table in [
        ("The scenes that the defaults were fitted on", against_peer(rows[~rows["held out"]], "group")),
        ("Each scene", against_peer(main_ones, "scene")),
        ("Door flow, 1/s", main_ones.pivot_table("flow:door", "scene", "by")),
        ("Texture, and the fundamental diagram", texture.mean()),
    ]:
        print(f"{title}\n{table.round(3).to_string(na_rep='')}\n")


if __name__ == "__main__":
    main()
