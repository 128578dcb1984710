"""Turns keywords into the words of a command line, by the program's own description of its flags."""

import difflib
import json
import textwrap
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypedDict, TypeVar

from . import _native
from ._inputs import Scratch

Function = TypeVar("Function", bound=Callable[..., Any])


class Option(TypedDict):
    name: str
    flag: str | None
    kind: str
    choices: list[str]
    is_list: bool
    help: str


THREADS = Option(
    name="threads", flag="threads", kind="int", choices=[], is_list=False, help="Results do not depend on it"
)
# `class` is no name in Python.
COMMANDS: dict[str, dict[str, Option]] = {
    words: {"class_" if own["name"] == "class" else own["name"]: own for own in [*options, THREADS]}
    for words, options in json.loads(_native.describe()).items()
}


def words_of(command: str, values: Mapping[str, Any], scratch: Scratch) -> list[str]:
    options, flags, last = COMMANDS[command], [], []
    for name in values:
        if name not in options:
            near = "".join(f"; did you mean `{own}`?" for own in difflib.get_close_matches(name, options, 1))
            raise TypeError(f"`{command}` has no option `{name}`{near}")
    for name, option in options.items():
        value = values.get(name)
        if value is None:
            continue
        if option["kind"] == "bool":
            if value not in (True, False):
                raise TypeError(f"`{name}` takes True or False, not {value!r}")
            flags += [f"--{option['flag']}"] if value else []
        elif option["flag"]:
            flags += [f"--{option['flag']}={own}" for own in _texts(name, option, value, scratch)]
        else:
            last += _texts(name, option, value, scratch)
    return [*command.split(), *flags, "--", *last]


def _texts(name: str, option: Option, value: Any, scratch: Scratch) -> list[str]:
    if option["kind"] == "path":
        if not (option["is_list"] and isinstance(value, list | tuple)):
            return [scratch.file_of(value, name)]
        numbered = len(value) > 1
        return [
            scratch.file_of(own, f"{name}-{place}" if numbered else name)
            for place, own in enumerate(value, 1)
        ]
    if isinstance(value, Mapping):
        texts = [
            f"{key}={_text(own, ':' if name in ('fit', 'dummy') else ',')}" for key, own in value.items()
        ]
    else:
        texts = [str(own) for own in value] if _is_several(value) else [str(value)]
    return texts if option["is_list"] else [",".join(texts)]


def _text(value: Any, between: str) -> str:
    return between.join(map(str, value)) if _is_several(value) else str(getattr(value, "wkt", value))


def _is_several(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def with_options(command: str) -> Callable[[Function], Function]:
    """Adds a command's flags to the docstring."""

    def add(function: Function) -> Function:
        lines = [f"    Keywords, as in `flaneur {command} --help`:"]
        for name, own in COMMANDS[command].items():
            if own["flag"] and name != "output":
                text = f"{name}: {own['help']}" + (
                    f" ({', '.join(own['choices'])})" if own["choices"] else ""
                )
                lines.append(textwrap.fill(text, 100, initial_indent=" " * 8, subsequent_indent=" " * 12))
        function.__doc__ = "\n".join([(function.__doc__ or "").rstrip(), "", *lines])
        return function

    return add
