"""The recordings of `scenes.toml` as files that flaneur reads, and the way to run flaneur."""

import json
import os
import subprocess
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import shapely

HERE = Path(__file__).resolve().parent
BINARY = HERE.parents[1] / "target" / "release" / "flaneur"
# A scene without walls gets a floor with this margin around its tracks, in metres.
MARGIN = 5.0


@dataclass(frozen=True)
class Recording:
    """One public recording, with the files that were made from it."""

    name: str
    group: str
    is_held_out: bool
    door: str | None
    tracks: Path
    floor: Path
    samples: Path
    # The samples for the published method, which aims along shortest routes.
    paper_samples: Path

    @property
    def is_in_library(self) -> bool:
        return not self.is_held_out and self.group != "shape"


def flaneur(*words: object) -> dict[str, Any]:
    """Runs a command, and gives its summary."""
    command = [str(BINARY), *map(str, words), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(done.stderr)
    return dict(json.loads(done.stdout))


def prepare(work: Path) -> list[Recording]:
    """Writes the tracks, the floor and the samples of every recording into the folder `work`."""
    if "FLANEUR_DATA" not in os.environ or not BINARY.exists():
        raise SystemExit("set FLANEUR_DATA to the recordings' folder, and run `cargo build --release`")
    table = tomllib.loads((HERE / "scenes.toml").read_text(encoding="utf-8"))
    work.mkdir(parents=True, exist_ok=True)
    return [prepare_one(name, settings, work) for name, settings in table.items()]


def prepare_one(name: str, settings: dict[str, Any], work: Path) -> Recording:
    tracks, floor, samples = (work / f"{name}.{extension}" for extension in ("csv", "wkt", "parquet"))
    recording = Path(os.environ["FLANEUR_DATA"]) / settings["file"]
    flaneur("tracks", "ingest", recording, *settings.get("flags", "").split(), "-o", tracks)
    rows = pd.read_csv(tracks)[["id", "t", "x", "y"]]
    if "keep-y" in settings:
        rows = rows[rows.y.between(*settings["keep-y"])]
    if "keep-radius" in settings:
        rows = rows[rows.x**2 + rows.y**2 < settings["keep-radius"] ** 2]
    rows.to_csv(tracks, index=False)
    low, high = rows[["x", "y"]].min() - MARGIN, rows[["x", "y"]].max() + MARGIN
    floor.write_text(settings.get("floor") or shapely.box(*low.round(), *high.round()).wkt)
    flaneur("tracks", "featurize", tracks, "--floor", floor, "-o", samples)
    paper_samples = work / f"{name}-paper.parquet"
    flaneur("tracks", "featurize", tracks, "--floor", floor, "--way-finding", "shortest", "-o", paper_samples)
    is_held_out = settings.get("held-out", False)
    return Recording(name, settings["group"], is_held_out, settings.get("door"), tracks, floor, samples, paper_samples)
