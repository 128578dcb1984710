"""The package's one exception."""

import os
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from ._native import Failure


class Error(Exception):
    """Bad input: its `cause`, a `remedy`, and the `file` and the `line` if they are known."""

    def __init__(self, cause: str, remedy: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, remedy, file, line)
        self.cause, self.remedy, self.file, self.line = cause, remedy, file, line

    def __str__(self) -> str:
        place = ", ".join(own for own in (self.file, self.line and f"line {self.line}") if own)
        return f"{place}{': ' if place else ''}{self.cause}\n  help: {self.remedy}"


@contextmanager
def in_python_terms(keywords: Collection[str] = (), scratch: Path | None = None) -> Iterator[None]:
    """Raises failures as `Error`, with keywords for flags, and without the folder of temporary files."""

    def keyword(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_") if flag[1] else "output"
        return f"`{name}{(flag[2] or '').replace(' ', '=')}`" if name in keywords else flag[0]

    def reworded(text: str) -> str:
        return re.sub(r"(?<![\w`-])(?:--([a-z][a-z-]*)( \d+(?:\.\d+)?\b)?|-o\b)", keyword, text)

    try:
        yield
    except Failure as failure:
        cause, remedy, file, line = failure.args
        file = file.removeprefix(f"{scratch}{os.sep}") if file and scratch else file
        raise Error(reworded(cause), reworded(remedy), file, line) from None
