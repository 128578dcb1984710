"""Runs one command."""

import json
from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any, TypeVar

from . import _native
from ._cluster import connected
from ._errors import in_python_terms
from ._inputs import Scratch
from ._results import Result
from ._words import COMMANDS, words_of

Kind = TypeVar("Kind", bound=Result)


def call(
    kind: type[Kind],
    command: str,
    values: Mapping[str, Any],
    temporary: Mapping[str, str],
    scheduler: Any = None,
) -> Kind:
    """`temporary` names the files to write where `values` names none."""
    # Workers are more likely to see the working folder than this machine's temporary one.
    scratch = Scratch(None if scheduler is None else Path.cwd())
    values = {
        **values,
        **{key: scratch.path / own for key, own in temporary.items() if values.get(key) is None},
    }
    words = words_of(command, values, scratch)
    with (
        in_python_terms(COMMANDS[command], scratch.path),
        nullcontext() if scheduler is None else connected(scheduler) as cluster,
    ):
        text, figures = _native.call(words, cluster)
    path, report = (
        None if own is None else Path(own).absolute() for own in map(values.get, ("output", "report"))
    )
    pages = [report, path, path / "report.html" if path and command in ("run", "demo") else None]
    page = next((own for own in pages if own and own.suffix.lower() in (".html", ".svg")), None)
    return kind(path, text, json.loads(figures), page, scratch)
