"""Replays recordings with flaneur and with JuPedSim, and prints the tables of `docs/results.md`."""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import peer
import pyarrow.parquet
from scenes import HERE, Recording, flaneur, prepare

ERRORS = ["path", "travel", "speed", "spacing"]
TRAITS = ["fractal_mean", "speed_apen", "turning_apen"]
DISTANCES = ["speed_kl", "acceleration_kl", "turning_kl", "fundamental_diagram"]
PARTS = ["k-means", "regression", "guard", "learning"]
# The parameters of the group `learned` that each variant sets to zero.
ZEROED = {f"no {name}": [name] for name in ("detour", "cohesion", "conformity")} | {
    "no residual": ["residual-along", "residual-across"]
}
RIVALS = ["orca", "reynolds", "social-force", "sensor"]


class Variant(NamedTuple):
    """One way to run flaneur."""

    name: str
    flags: str
    # The share of the recorded people that its library keeps, or None if it uses no library.
    share: float | None
    # The file of group weights for the published method, if the variant runs that method.
    paper_weights: Path | None = None


VARIANTS: dict[str, list[Variant]] = {
    "parts": [
        Variant("shortest routes", "--way-finding shortest", 1),
        *(Variant(f"no {part}", f"--without {part}", 1) for part in PARTS),
        *(Variant(name, " ".join(f"--set learned.{key}=0" for key in keys), 1) for name, keys in ZEROED.items()),
    ],
    "paper": [
        Variant("paper", "--preset paper", 1, HERE / "equal-weights.toml"),
        Variant("paper, fitted", "--preset paper", 1, HERE.parents[1] / "data/parameters/paper-weights.toml"),
    ],
    "sizes": [Variant(f"{share:.1%} of the people", "", share) for share in (0.3, 0.1, 0.01, 0.001)],
    "rivals": [Variant(model, f"--model {model}", None) for model in RIVALS],
}


class Library(NamedTuple):
    path: Path
    samples: int


def library_of(sources: list[Recording], share: float, folder: Path) -> Library:
    """Builds a library from a random `share` of the people. Their samples still see the whole crowd around them."""
    tables = [pyarrow.parquet.read_table(scene.samples) for scene in sources]
    people = [(index, person) for index, table in enumerate(tables) for person in np.unique(table["id"])]
    order = np.random.default_rng(1).permutation(len(people))
    kept = [people[place] for place in order[: round(share * len(people))]]
    files = []
    for index in sorted({index for index, _ in kept}):
        is_kept = np.isin(tables[index]["id"], [person for source, person in kept if source == index])
        files.append(folder / f"{index}.parquet")
        pyarrow.parquet.write_table(tables[index].filter(is_kept), files[-1], compression="none")
    library = folder / f"{share}.library"
    return Library(library, flaneur("learn", "build-library", *files, "-o", library)["samples"])


def paper_library(sources: list[Recording], weights: Path, folder: Path) -> Library:
    """Builds a library with these group weights. Only `learn tune` sets them, and it needs one recording as tracks."""
    shortest, *others = sorted(sources, key=lambda scene: scene.paper_samples.stat().st_size)
    samples = [word for scene in others for word in ("--samples", scene.paper_samples)]
    options = ["--preset", "paper", "--params", weights, "--budget", 0, "--hold-back", 0, "--threads", 1]
    library = folder / f"{weights.stem}.library"
    flaneur("learn", "tune", shortest.tracks, "--floor", shortest.floor, *samples, *options, "-o", library)
    return Library(library, sum(pyarrow.parquet.read_metadata(scene.paper_samples).num_rows for scene in sources))


def score(scene: Recording, simulated: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """The figures of the recording and of the simulation."""
    line = ["--line", f"door={scene.door}"] if scene.door else []
    found = flaneur("eval", "compare", scene.tracks, simulated, "--floor", scene.floor, *line)

    def values(part: dict[str, Any], names: list[str]) -> dict[str, float]:
        return {name: part[name]["value"] for name in names if part.get(name)}

    real, traits = (values(found[key]["traits"], [*TRAITS, "flow:door"]) for key in ("real", "simulated"))
    replay = found["replay"]
    return real, traits | found["errors"] | values(found["scores"], DISTANCES) | {
        "arrived": replay["arrived"] / replay["people"],
        "walls": found["simulated"]["through_walls"],
        "contact": replay["contact"] - replay["real_contact"],
    }


def replay_all(scene: Recording, scenes: list[Recording], variants: list[Variant], seed: int) -> list[dict[str, Any]]:
    """Replays one recording with JuPedSim and with each variant. The libraries come from the other recordings."""
    folder = scene.tracks.with_suffix("")
    folder.mkdir(exist_ok=True)
    peer.replay(scene.tracks, scene.floor, folder / "JuPedSim.csv")
    rows = dict(zip(["recording", "JuPedSim"], score(scene, folder / "JuPedSim.csv"), strict=True))
    others = [other for other in scenes if other != scene and other.is_in_library]
    shares = {variant.share for variant in variants}
    libraries = {share: library_of(others, share, folder) for share in shares if share}
    for name, flags, share, weights in variants:
        chosen = paper_library(others, weights, folder) if weights else libraries[share] if share else None
        output, library = folder / f"{name}.csv", ["--library", chosen.path] if chosen else []
        inputs = ["--replay", scene.tracks, "--floor", scene.floor, "--threads", 1, "--seed", seed]
        run = flaneur("sim", "run", *inputs, *library, *flags.split(), "-o", output)
        _, rows[name] = score(scene, output)
        if chosen and run["queries"]:
            rows[name] |= {"samples": chosen.samples, "far": run["far_queries"] / run["queries"]}
    about = {"scene": scene.name, "group": scene.group, "held out": scene.is_held_out}
    return [about | {"by": name} | row for name, row in rows.items()]


def against_peer(rows: pd.DataFrame, key: str) -> pd.DataFrame:
    """Mean errors, the geometric mean of their ratios to JuPedSim's, and the worst value of each safety measure."""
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
    variants = [Variant("default", "", 1), *(variant for key in arguments.also for variant in VARIANTS[key])]
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool:
        work = arguments.keep or Path(scratch)
        scenes = prepare(work)
        by_scene = pool.map(partial(replay_all, scenes=scenes, variants=variants, seed=arguments.seed), scenes)
        rows = pd.DataFrame([row for scene_rows in by_scene for row in scene_rows])
        rows.to_csv(work / "figures.csv", index=False)
    main_rows = rows[rows.by.isin(["recording", "JuPedSim", "default"])]
    texture = rows[~rows["held out"]].groupby(["group", "by"], sort=False)[TRAITS + DISTANCES]
    for title, table in [
        ("The scenes that the defaults were fitted on", against_peer(rows[~rows["held out"]], "group")),
        ("The scenes that were held out", against_peer(rows[rows["held out"]], "group")),
        ("Each scene", against_peer(main_rows, "scene")),
        ("Door flow, 1/s", main_rows.pivot_table("flow:door", "scene", "by")),
        ("Texture, and the fundamental diagram", texture.mean()),
    ]:
        print(f"{title}\n{table.round(3).to_string(na_rep='')}\n")


if __name__ == "__main__":
    main()
