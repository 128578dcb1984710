"""Sends the same visitors through a layout and its remodelling, in the continuous engine and on the grid."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scenes import HERE, flaneur

# Other people within this many metres count as company.
NEAR = 1.5
# People who are slower than this, in m/s, count as standing.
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
    rows["metres"] = np.hypot(steps.x, steps.y).where(lambda metres: metres > WALKING, 0.0)
    seen = rows[rows.t.round() % 10 == 0]
    rows["company"] = pd.concat(company(frame) for _, frame in seen.groupby("t"))
    rows["company on the way"] = rows.company.where(rows.metres > 0)
    by_visitor = rows.groupby("id")
    table = by_visitor[["company on the way", "company"]].mean()
    return table.assign(metres=by_visitor.metres.sum(), left=by_visitor.t.max() < rows.t.max() - 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layout", nargs="?", default=HERE.parents[1] / "data" / "layouts" / "poor-mall.geojson")
    parser.add_argument("--models", nargs="+", default=["orca", "social-force", "grid"])
    parser.add_argument("--duration", type=float, default=3600)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        better, scenario, tracks = (Path(folder) / name for name in ("better.geojson", "run.toml", "tracks.parquet"))
        flaneur("layout", "optimize", options.layout, "-o", better)
        for model in options.models:
            both = []
            for layout in (options.layout, better):
                flaneur("layout", "export", layout, "--model", model, "--duration", options.duration, "-o", scenario)
                flaneur("sim", "run", scenario, "-o", tracks)
                both.append(visits(tracks))
            # Only whole visits can be compared, so it takes the people who left in both runs.
            left = [table.index[table.left] for table in both]
            same = left[0].intersection(left[1])
            print(f"{model}: {len(same)} visitors left both, of {len(left[0])} and {len(left[1])}")
            for name in ("metres", "company on the way", "company"):
                before, after = (table.loc[same, name] for table in both)
                error = 2 * (after - before).sem()
                print(f"  {name}: from {before.mean():.2f} to {after.mean():.2f}, a change known to ± {error:.2f}", flush=True)


if __name__ == "__main__":
    main()
