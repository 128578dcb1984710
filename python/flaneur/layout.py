"""Layouts of paths and sites. An input is a file, an earlier result, a polygon, or GeoJSON features."""

from __future__ import annotations

from typing import Any, Unpack

from . import _options
from ._call import call
from ._inputs import Input, Name
from ._results import Result
from ._words import with_options

__all__ = ["export", "import_plan", "optimize", "score"]


@with_options("layout import")
def import_plan(
    *inputs: Input, output: Name | None = None, **options: Unpack[_options.LayoutImport]
) -> Result:
    """Makes a layout of a plan of shops, and finds its paths."""
    return call(
        Result, "layout import", {"input": inputs, "output": output, **options}, {"output": "layout.geojson"}
    )


@with_options("layout score")
def score(*inputs: Input, output: Name | None = None, **options: Unpack[_options.LayoutScore]) -> Result:
    """Gives a layout's costs for simulated shoppers, in a report."""
    return call(
        Result, "layout score", {"input": inputs, "output": output, **options}, {"output": "report.html"}
    )


@with_options("layout optimize")
def optimize(
    *inputs: Input,
    output: Name | None = None,
    scheduler: Any = None,
    **options: Unpack[_options.LayoutOptimize],
) -> Result:
    """Designs layouts for a boundary, or remodels one. The result is the best, and the others lie beside it.

    `scheduler` is a Dask client, cluster, address or scheduler file, whose workers share the `restarts`.
    """
    files = {"output": "layout.geojson", "report": "report.html"}
    return call(Result, "layout optimize", {"input": inputs, "output": output, **options}, files, scheduler)


@with_options("layout export")
def export(*inputs: Input, output: Name | None = None, **options: Unpack[_options.LayoutExport]) -> Result:
    """Writes a layout as a scenario for `simulate`."""
    return call(
        Result, "layout export", {"input": inputs, "output": output, **options}, {"output": "scenario.toml"}
    )
