"""Layouts of paths and sites. An input is a file, an earlier result, a polygon, or GeoJSON features."""

from __future__ import annotations

from typing import Any, Unpack

from . import _options
from ._call import call
from ._inputs import Input, Name
from ._keywords import with_options
from ._results import Result

__all__ = ["export", "import_plan", "optimize", "score"]


@with_options("layout import")
def import_plan(
    *inputs: Input, output: Name | None = None, **options: Unpack[_options.LayoutImport]
) -> Result:
    """Makes a layout of a plan of shops, and finds its paths."""
    given = {"input": inputs, "output": output, **options}
    return Result(call("layout import", given, {"output": "layout.geojson"}))


@with_options("layout score")
def score(*inputs: Input, output: Name | None = None, **options: Unpack[_options.LayoutScore]) -> Result:
    """Gives a layout's costs for simulated shoppers, in a report."""
    given = {"input": inputs, "output": output, **options}
    return Result(call("layout score", given, {"output": "report.html"}))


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
    default_names = {"output": "layout.geojson", "report": "report.html"}
    given = {"input": inputs, "output": output, **options}
    return Result(call("layout optimize", given, default_names, scheduler))


@with_options("layout export")
def export(*inputs: Input, output: Name | None = None, **options: Unpack[_options.LayoutExport]) -> Result:
    """Writes a layout as a scenario for `simulate`."""
    given = {"input": inputs, "output": output, **options}
    return Result(call("layout export", given, {"output": "scenario.toml"}))
