"""Makes files of the objects that stand for them."""

import json
import os
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Protocol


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


class Scratch:
    """A temporary folder that lasts as long as this object."""

    def __init__(self, within: Path | None = None) -> None:
        self.path = Path(tempfile.mkdtemp(prefix=".flaneur-" if within else "flaneur-", dir=within)).resolve()
        weakref.finalize(self, _remove, self.path, os.getpid())

    def file_of(self, value: Any, name: str) -> str:
        """`name` is what reports and errors call it."""
        if isinstance(value, str | os.PathLike):
            return str(os.fspath(value))
        value = value.polygon if _is_from(value, "pedpy") and hasattr(value, "polygon") else value
        if _is_from(value, "shapely"):
            return self._text(f"{name}.wkt", value.wkt)
        shapes = getattr(value, "__geo_interface__", value)
        if isinstance(shapes, Mapping) and "type" in shapes:
            return self._text(f"{name}.geojson", json.dumps(shapes))
        if _is_from(value, "pedpy"):
            rows = value.data
            value = rows[["id", "x", "y"]].assign(t=rows.frame / value.frame_rate)
        if not hasattr(value, "__arrow_c_stream__"):
            raise TypeError(
                f"`{name}` takes a path, a result, a table or a polygon, not {type(value).__name__}"
            )
        return self._table(name, value)

    def _text(self, name: str, text: str) -> str:
        (self.path / name).write_text(text, encoding="utf-8")
        return str(self.path / name)

    def _table(self, name: str, value: Any) -> str:
        # Imported late, so that the command starts without it.
        import pyarrow as pa
        from pyarrow import csv, parquet

        def plain(column: Any) -> Any:
            """The writers take neither Polars's categories nor, for CSV, its text."""
            if pa.types.is_dictionary(column.type) and column.type.value_type == pa.string_view():
                parts = [own.dictionary.cast(pa.large_string()).take(own.indices) for own in column.chunks]
                return pa.chunked_array(parts, pa.large_string())
            return column.cast(pa.large_string()) if column.type == pa.string_view() else column

        table = pa.table(value)
        # pandas adds its row numbers once rows have been filtered.
        table = table.drop_columns([own for own in table.column_names if own.startswith("__index_level_")])
        table = pa.table(
            [plain(own) for own in table.columns], table.column_names, metadata=table.schema.metadata
        )
        if name == "arrivals":
            path = self.path / f"{name}.csv"
            csv.write_csv(table, path)
        else:
            path = self.path / f"{name}.parquet"
            parquet.write_table(table, path, compression="none", use_dictionary=False)
        return str(path)


def _is_from(value: object, package: str) -> bool:
    return any(own.__module__.split(".")[0] == package for own in type(value).__mro__)


def _remove(path: Path, owner: int) -> None:
    # A forked child must leave its parent's files.
    if os.getpid() == owner:
        shutil.rmtree(path, ignore_errors=True)
