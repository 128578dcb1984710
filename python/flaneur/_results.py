"""What commands give back."""

import html
import os
import shutil
from pathlib import Path
from typing import Any, Self

from ._errors import Error
from ._inputs import Name, Scratch


class Result:
    """What a command wrote and said. It stands for its file wherever a path is taken.

    path: the output. Unless `output` named it, it is removed with this object; `save` keeps it.
    text: the summary for people.
    figures: the summary for programs, as `--json` prints it.
    notes: what was skipped, assumed or left undone.
    page: the report, if there is one. A notebook shows it inline.
    """

    def __init__(
        self, path: Path | None, text: str, figures: dict[str, Any], page: Path | None, scratch: Scratch
    ) -> None:
        self.path, self.text, self.figures, self.page = path, text, figures, page
        self.notes: list[str] = figures.get("notes", [])
        self._scratch = scratch

    def save(self, path: Name) -> Self:
        """Copies the output to `path`, or the report if that ends in `.html`."""
        target = Path(path)
        source = self.page if target.suffix.lower() == ".html" and self.page else Path(self)
        if source.suffix.lower() != target.suffix.lower():
            raise Error(
                f"this result is {source.name}", "keep its extension, or give the command an `output`"
            )
        beside = Scratch(target.parent)
        os.replace(shutil.copyfile(source, beside.path / "copy"), target)
        return self

    def __fspath__(self) -> str:
        if self.path is None:
            raise Error("this result has no file", "give the command an `output`")
        return str(self.path)

    def __repr__(self) -> str:
        return "\n".join([self.text, *(f"note: {own}" for own in self.notes)])

    def _repr_html_(self) -> str | None:
        if self.page is None:
            return None
        # A frame keeps the report's styles and script apart from the notebook's.
        # Links within it would otherwise load the notebook's own address.
        content = self.page.read_text(encoding="utf-8").replace('<a href="#', '<a href="about:srcdoc#')
        content = html.escape(content)
        return f'<iframe sandbox="allow-scripts" style="width:100%;height:44rem;border:0" srcdoc="{content}"></iframe>'


class Table(Result):
    """A result that is a table. Whatever reads Arrow takes it as it is."""

    def to_arrow(self) -> Any:
        """As a `pyarrow.Table`."""
        from pyarrow import csv, parquet

        path = Path(self)
        readers = {".parquet": parquet.read_table, ".csv": csv.read_csv}
        if path.suffix.lower() not in readers:
            raise Error(f"{path.name} is not read as a table", "write .parquet, or pass it to `ingest`")
        return readers[path.suffix.lower()](path)

    def to_polars(self) -> Any:
        """As a `polars.DataFrame`."""
        import polars

        return polars.from_arrow(self.to_arrow())

    def to_pandas(self) -> Any:
        """As a `pandas.DataFrame`."""
        return self.to_arrow().to_pandas()

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any:
        return self.to_arrow().__arrow_c_stream__(requested_schema)


class Tracks(Table):
    """The columns `id`, `t`, `x` and `y`, in seconds and metres. Simulated tracks say so in `source`."""

    def to_pedpy(self, fps: float | None = None) -> Any:
        """As a `pedpy.TrajectoryData`, resampled to `fps` or else to the tracks' own rate."""
        import pedpy

        from ._call import call

        values = {"input": self, "no_clean": True, "output_fps": fps}
        frames = call(Result, "tracks ingest", values, {"output": "frames.txt"})
        return pedpy.load_trajectory_from_txt(trajectory_file=Path(frames))
