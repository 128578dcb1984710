"""A temporary folder, for the values that must be files."""

import os
import shutil
import tempfile
import weakref
from functools import cached_property
from pathlib import Path


class Scratch:
    """The folder is made when its path is first asked for, and is removed with this object."""

    def __init__(self, parent: Path | None = None) -> None:
        self._parent = parent

    @cached_property
    def path(self) -> Path:
        prefix = ".flaneur-" if self._parent else "flaneur-"
        folder = Path(tempfile.mkdtemp(prefix=prefix, dir=self._parent)).resolve()
        weakref.finalize(self, _remove, folder, os.getpid())
        return folder

    def without_folder(self, file: str) -> str:
        """Shortens the path of a file in this folder to its name."""
        exists = "path" in vars(self)
        return file.removeprefix(f"{self.path}{os.sep}") if exists else file


def _remove(folder: Path, owner_pid: int) -> None:
    # A forked child must not remove the files of its parent.
    if os.getpid() == owner_pid:
        shutil.rmtree(folder, ignore_errors=True)
