"""Sends the same visitors through a layout and its remodelling, in the continuous engine and on the grid."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scenes import HERE, flaneur

# Others within so many metres are a crowd.
NEAR = 1.5
# Slower people, in m/s, are standing.
WALKING = 0.3


def company(frame: pd.DataFrame) -> pd.Series:
    """How many others are near each one. Walls are ignored, in both layouts alike."""
    points = frame[["x", "y"]].to_numpy()
    return pd.Series((np.linalg.norm(points[:, None] - points, axis=2) < NEAR).sum(axis=1) - 1, index=frame.index)


def visits(tracks: Path) -> pd.DataFrame:
    """For each visitor: the metres walked, the mean company while walking and at all, and whether they left."""
    rows = pd.read_parquet(tracks, columns=["id", "t", "x", "y"])
    rows = rows[(rows.t - rows.t.round()).abs() < 1e-6].sort_values(["id", "t"])
    steps = rows.groupby("id")[["x", "y"]].diff()
    rows["metres"] = np.hypot(steps.x, steps.y).where(lambda own: own > WALKING, 0.0)
    seen = rows[rows.t.round() % 10 == 0]
    rows["company"] = pd.concat(company(frame) for _, frame in seen.groupby("t"))
    rows["company on the way"] = rows.company.where(rows.metres > 0)
    each = rows.groupby("id")
    table = each[["company on the way", "company"]].mean()
    return table.assign(metres=each.metres.sum(), left=each.t.max() < rows.t.max() - 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layout", nargs="?", default=HERE.parents[1] / "data" / "layouts" / "poor-mall.geojson")
    parser.add_argument("--models", nargs="+", default=["orca", "social-force", "grid"])
    parser.add_argument("--duration", type=float, default=3600)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        better, scenario, tracks = (Path(folder) / own for own in ("better.geojson", "run.toml", "tracks.parquet"))
        flaneur("layout", "optimize", options.layout, "-o", better)
        for model in options.models:
            both = []
            for layout in (options.layout, better):
                flaneur("layout", "export", layout, "--model", model, "--duration", options.duration, "-o", scenario)
                flaneur("sim", "run", scenario, "-o", tracks)
                both.append(visits(tracks))
            # Only whole visits compare: those of people who left both.
            left = [own.index[own.left] for own in both]
            same = left[0].intersection(left[1])
            print(f"{model}: {len(same)} visitors left both, of {len(left[0])} and {len(left[1])}")
            for name in ("metres", "company on the way", "company"):
                before, after = (own.loc[same, name] for own in both)
                error = 2 * (after - before).sem()
                print(f"  {name}: from {before.mean():.2f} to {after.mean():.2f}, a change known to ± {error:.2f}", flush=True)


if __name__ == "__main__":
    main()
