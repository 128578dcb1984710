"""The package's one exception."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager

from ._native import Failure


class Error(Exception):
    """An error in the input. It has a `cause`, a `remedy`, and the `file` and the `line` if they are known."""

    def __init__(self, cause: str, remedy: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, remedy, file, line)
        self.cause, self.remedy, self.file, self.line = cause, remedy, file, line

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.file, self.line and f"line {self.line}") if part)
        return f"{place}{': ' if place else ''}{self.cause}\n  help: {self.remedy}"


@contextmanager
def in_python_terms(keywords: Collection[str] = (), shorten: Callable[[str], str] = str) -> Iterator[None]:
    """Raises failures as `Error`, with keywords in place of flags. `shorten` is applied to the file."""

    def keyword(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_") if flag[1] else "output"
        return f"`{name}{(flag[2] or '').replace(' ', '=')}`" if name in keywords else flag[0]

    def reworded(text: str) -> str:
        return re.sub(r"(?<![\w`-])(?:--([a-z][a-z-]*)( \d+(?:\.\d+)?\b)?|-o\b)", keyword, text)

    try:
        yield
    except Failure as failure:
        cause, remedy, file, line = failure.args
        file = file and shorten(file)
        raise Error(reworded(cause), reworded(remedy), file, line) from None
