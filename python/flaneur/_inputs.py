"""The objects that can stand for a file, and their conversion into a text, a table or a file."""

import json
import os
from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

from ._errors import Error
from ._scratch import Scratch


class ArrowTable(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


class Geometry(Protocol):
    @property
    def __geo_interface__(self) -> Any: ...


class Trajectories(Protocol):
    @property
    def frame_rate(self) -> Any: ...


class WalkableArea(Protocol):
    @property
    def polygon(self) -> Any: ...


Name = str | os.PathLike[str]
Input = Name | ArrowTable | Geometry | Trajectories | WalkableArea


class Shapes(NamedTuple):
    """A geometry or a set of features, as WKT or GeoJSON."""

    text: str
    suffix: str


def as_shapes(given: Any) -> Shapes | None:
    """Gives None if the object is not a geometry or a set of features."""
    if _is_from(given, "pedpy") and hasattr(given, "polygon"):
        given = given.polygon
    if _is_from(given, "shapely"):
        return Shapes(given.wkt, ".wkt")
    geojson = getattr(given, "__geo_interface__", given)
    if isinstance(geojson, Mapping) and "type" in geojson:
        return Shapes(json.dumps(geojson), ".geojson")
    return None


def as_table(given: Any, name: str) -> Any:
    """Gives a `pyarrow.Table`, which shares the columns of a data frame where it can."""
    if _is_from(given, "pedpy"):
        rows = given.data
        given = rows[["id", "x", "y"]].assign(t=rows.frame / given.frame_rate)
    if not hasattr(given, "__arrow_c_stream__"):
        raise TypeError(f"`{name}` takes a path, a result, a table or a polygon, not {type(given).__name__}")
    # This is imported late, so that the command line starts without it.
    import pyarrow as pa

    return pa.table(given)


def as_file(given: Any, name: str, scratch: Scratch) -> str:
    """Gives the path of a file or a result. Any other object is first written into `scratch`."""
    if isinstance(given, str | os.PathLike):
        return _checked_path(os.fsdecode(given))
    if shapes := as_shapes(given):
        path = scratch.path / f"{name}{shapes.suffix}"
        path.write_text(shapes.text, encoding="utf-8")
    else:
        table = as_table(given, name)
        path = scratch.path / f"{name}.parquet"
        _write_parquet(table, path)
    return str(path)


def _checked_path(path: str) -> str:
    try:
        path.encode()
    except UnicodeEncodeError:
        raise Error(f"the path {path!r} is not Unicode", "rename it, or use the command line") from None
    return path


def _write_parquet(table: Any, path: Name) -> None:
    import pyarrow as pa
    from pyarrow import parquet

    def writable(column: Any) -> Any:
        """The writer takes neither the categories nor the string views of Polars."""
        if pa.types.is_dictionary(column.type) and column.type.value_type == pa.string_view():
            texts = [chunk.dictionary.cast(pa.large_string()).take(chunk.indices) for chunk in column.chunks]
            return pa.chunked_array(texts, pa.large_string())
        return column.cast(pa.large_string()) if column.type == pa.string_view() else column

    # pandas adds its row numbers once rows have been filtered.
    table = table.drop_columns([name for name in table.column_names if name.startswith("__index_level_")])
    columns = [writable(column) for column in table.columns]
    table = pa.table(columns, table.column_names, metadata=table.schema.metadata)
    parquet.write_table(table, path, compression="none", use_dictionary=False)


def _is_from(given: object, package: str) -> bool:
    """Whether the object's class, or a base of it, comes from this package. Nothing is imported."""
    return any(base.__module__.split(".")[0] == package for base in type(given).__mro__)
