"""Runs one command."""

import json
from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any, NamedTuple

from . import _native
from ._arguments import MEMORY, Arguments
from ._cluster import connected
from ._errors import in_python_terms
from ._keywords import COMMANDS
from ._scratch import Scratch
from ._stored import InMemory

# These commands can leave their output in memory.
WRITE_TO_MEMORY = {"tracks ingest", "tracks featurize", "learn build-library", "sim run"}


class Answer(NamedTuple):
    """What a command gave. Its fields are the arguments of `Result`."""

    output: Path | InMemory | None
    text: str
    figures: dict[str, Any]
    page: Path | None
    scratch: Scratch


def call(
    command: str, given: Mapping[str, Any], default_names: Mapping[str, str], scheduler: Any = None
) -> Answer:
    """`default_names` has a file name for each output that is made even if `given` does not name it."""
    # Workers are more likely to see the working folder than this machine's temporary one.
    scratch = Scratch(None if scheduler is None else Path.cwd())
    given, kept_output = dict(given), None
    for keyword, name in default_names.items():
        if given.get(keyword) is not None:
            continue
        if keyword == "output" and command in WRITE_TO_MEMORY:
            given[keyword] = kept_output = MEMORY / name
        else:
            given[keyword] = scratch.path / name
    with in_python_terms():
        arguments = Arguments(command, given, scratch, has_workers=scheduler is not None)
    with (
        in_python_terms(COMMANDS[command], arguments.shorten),
        nullcontext() if scheduler is None else connected(scheduler) as cluster,
    ):
        text, figures, value = _native.call(
            command, arguments.options, arguments.inputs, kept_output, arguments.threads, cluster
        )
    path, report = _absolute(given.get("output")), _absolute(given.get("report"))
    candidates = [report, path, path / "report.html" if path and command in ("run", "demo") else None]
    page = next((file for file in candidates if file and file.suffix.lower() in (".html", ".svg")), None)
    output = InMemory(kept_output.name, value) if kept_output and value else path
    return Answer(output, text, json.loads(figures), page, scratch)


def _absolute(path: Any) -> Path | None:
    return None if path is None else Path(path).absolute()
