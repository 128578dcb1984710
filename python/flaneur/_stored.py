"""The output of a command, which is in memory until someone asks for its file."""

import threading
from pathlib import Path
from typing import Any, NamedTuple

from . import _native
from ._errors import Error, in_python_terms
from ._scratch import Scratch

# Two threads that ask for the path of one result must get the same file.
_WRITING = threading.Lock()


class InMemory(NamedTuple):
    """A value, and the name that its file would have."""

    name: str
    value: _native.Value


class StoredResult:
    """An output in a file or in memory. It stands for its file wherever a path is taken."""

    def __init__(self, output: Path | InMemory | None, scratch: Scratch) -> None:
        self._output, self._scratch = output, scratch

    @property
    def path(self) -> Path | None:
        """The output's file. An output in memory is moved into a temporary file when this is first read."""
        with _WRITING:
            if isinstance(self._output, InMemory):
                path = self._scratch.path / self._output.name
                with in_python_terms():
                    self._output.value.save(path)
                self._output = path
            return self._output

    @property
    def _in_memory(self) -> InMemory | None:
        output = self._output
        return output if isinstance(output, InMemory) else None

    def __fspath__(self) -> str:
        if self.path is None:
            raise Error("this result has no file", "give the command an `output`")
        return str(self.path)

    def __getstate__(self) -> dict[str, Any]:
        # A copy, or another process, refers to the file.
        return {**vars(self), "_output": self.path}
