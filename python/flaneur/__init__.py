"""Learn a crowd simulator from recorded pedestrian tracks, and see how far to trust it.

    tracks = flaneur.ingest(frame, fps=25)
    library = flaneur.build_library(flaneur.featurize(tracks, floor=polygon))
    simulated = flaneur.simulate(library=library, floor=polygon, replay=tracks)
    flaneur.compare(tracks, simulated, floor=polygon)

Each function is a command, and its keywords are that command's flags. Where a command takes a file,
a function also takes an earlier result, a Polars, pandas or Arrow table, or a shapely polygon.
"""

from . import layout
from ._commands import (
    build_library,
    calibrate,
    command,
    compare,
    derive_demand,
    featurize,
    ingest,
    report,
    run,
    simulate,
    tune,
)
from ._errors import Error
from ._native import VERSION
from ._results import Result, Table, Tracks
from ._simulation import Simulation

__version__ = VERSION
__all__ = [
    "Error",
    "Result",
    "Simulation",
    "Table",
    "Tracks",
    "build_library",
    "calibrate",
    "command",
    "compare",
    "derive_demand",
    "featurize",
    "ingest",
    "layout",
    "report",
    "run",
    "simulate",
    "tune",
]
