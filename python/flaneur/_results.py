"""What commands give back."""

import html
import os
import shutil
from pathlib import Path
from typing import Any, Self

from ._call import Answer, call
from ._errors import Error, in_python_terms
from ._inputs import Name
from ._scratch import Scratch
from ._stored import StoredResult


class Result(StoredResult):
    """What a command made and said. It stands for its file wherever a path is taken.

    path: the output's file. Unless `output` named it, it is removed with this object; `save` keeps it.
        Tracks, samples and libraries stay in memory until their path is asked for.
    text: the summary for people.
    figures: the summary for programs, as `--json` prints it.
    notes: what was skipped, assumed or left undone.
    page: the report, if there is one. A notebook shows it inline.
    """

    def __init__(self, answer: Answer) -> None:
        super().__init__(answer.output, answer.scratch)
        self.text, self.figures, self.page = answer.text, answer.figures, answer.page
        self.notes: list[str] = self.figures.get("notes", [])

    def save(self, path: Name) -> Self:
        """Writes the output to `path`, or the report if `path` ends in `.html`."""
        target = Path(path)
        page = self.page if target.suffix.lower() == ".html" else None
        held = None if page else self._in_memory
        source = page or Path(held.name if held else self)
        if source.suffix.lower() != target.suffix.lower():
            raise Error(
                f"this result is {source.name}", "keep its extension, or give the command an `output`"
            )
        # The file appears under its name only when it is complete.
        beside = Scratch(target.parent)
        unfinished = beside.path / source.name
        if held:
            with in_python_terms():
                held.value.save(unfinished)
        else:
            shutil.copyfile(source, unfinished)
        os.replace(unfinished, target)
        return self

    def __repr__(self) -> str:
        return "\n".join([self.text, *(f"note: {note}" for note in self.notes)])

    def _repr_html_(self) -> str | None:
        if self.page is None:
            return None
        # A frame keeps the report's styles and script apart from the notebook's.
        # Links within it would otherwise load the notebook's own address.
        content = self.page.read_text(encoding="utf-8").replace('<a href="#', '<a href="about:srcdoc#')
        content = html.escape(content)
        return f'<iframe sandbox="allow-scripts" style="width:100%;height:44rem;border:0" srcdoc="{content}"></iframe>'


class Table(Result):
    """A result that is a table. Any library that reads Arrow takes it directly."""

    def to_arrow(self) -> Any:
        """As a `pyarrow.Table`."""
        import pyarrow as pa

        if held := self._in_memory:
            with in_python_terms():
                return pa.table(held.value)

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

        # Tracks are resampled to frames as PedPy's file is written.
        scratch = Scratch()
        frames = scratch.path / "frames.txt"
        call("tracks ingest", {"input": self, "no_clean": True, "output_fps": fps, "output": frames}, {})
        return pedpy.load_trajectory_from_txt(trajectory_file=frames)
