"""Turns the keywords of a call into the options of a command, and into the values that it reads."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _native
from ._errors import Error
from ._inputs import as_file, as_shapes, as_table
from ._keywords import COMMANDS, Option, check_keywords, plain_value, thread_count
from ._scratch import Scratch
from ._stored import StoredResult

# A value in memory gets a path in this folder, which does not exist. Reports show the path's name.
MEMORY = Path("<memory>")
# Commands read these inputs through `commands/storage` in the Rust crate, so they need no file.
READ_FROM_MEMORY = {
    *("input", "tracks", "real", "simulated", "truth", "test", "replay"),
    *("arrivals", "samples", "library", "floor"),
}
# These are the exceptions. So are all inputs of the `layout` commands.
READ_FROM_FILES = {
    ("calibrate", "library"),
    ("calibrate", "truth"),
    ("learn add", "library"),
    ("learn tune", "samples"),
    ("sim verify", "library"),
}


class Arguments:
    """What the compiled module needs to run a command.

    options: plain values, under the keys that a pipeline would have.
    inputs: the values in memory, under the paths that stand for them in `options`.
    threads: the number of threads, or 0 for one on each core.
    """

    def __init__(self, command: str, given: Mapping[str, Any], scratch: Scratch, has_workers: bool) -> None:
        check_keywords(command, given)
        self._command, self._scratch, self._has_workers = command, scratch, has_workers
        self.options: dict[str, Any] = {}
        self.inputs: dict[Path, _native.Value] = {}
        self.threads = thread_count(given.get("threads"))
        for keyword, option in COMMANDS[command].items():
            converted = None if keyword == "threads" else self._convert(keyword, option, given.get(keyword))
            if converted is not None and converted != []:
                self.options[option["flag"] or option["name"]] = converted
            elif option["is_required"]:
                raise Error(f"`{command}` needs `{keyword}`", "see the function's help")

    def shorten(self, file: str) -> str:
        """Names a value in memory, or a temporary file, without its folder."""
        return self._scratch.without_folder(file).removeprefix(f"{MEMORY}{os.sep}")

    def _convert(self, keyword: str, option: Option, given: Any) -> Any:
        if given is None:
            return None
        if option["kind"] != "path":
            return plain_value(keyword, option, given)
        if not option["is_list"]:
            return self._path_of(given, keyword, keyword)
        sources = given if isinstance(given, list | tuple) else [given]
        return [
            self._path_of(source, keyword, f"{keyword}-{number}" if len(sources) > 1 else keyword)
            for number, source in enumerate(sources, 1)
        ]

    def _path_of(self, source: Any, keyword: str, name: str) -> str:
        """Gives the path of one input. Reports and errors call a table or a shape by `name`."""
        if self._reads_from_memory(keyword):
            if isinstance(source, StoredResult) and (held := source._in_memory):
                return self._add_input(Path(name, held.name), held.value)
            if not isinstance(source, str | os.PathLike):
                if shapes := as_shapes(source):
                    return self._add_input(name + shapes.suffix, _native.Value.from_shapes(shapes.text))
                file_name = "arrivals.csv" if name == "arrivals" else f"{name}.parquet"
                return self._add_input(file_name, _native.Value.from_table(as_table(source, name)))
        return as_file(source, name, self._scratch)

    def _reads_from_memory(self, keyword: str) -> bool:
        is_exception = self._command.startswith("layout") or (self._command, keyword) in READ_FROM_FILES
        return keyword in READ_FROM_MEMORY and not is_exception and not self._has_workers

    def _add_input(self, name: Path | str, value: _native.Value) -> str:
        self.inputs[MEMORY / name] = value
        return str(MEMORY / name)
