"""The keywords of each command, as the program describes them, and the plain values that they take."""

import difflib
import json
import textwrap
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypedDict, TypeVar

from . import _native
from ._errors import Error

Function = TypeVar("Function", bound=Callable[..., Any])


class Option(TypedDict):
    name: str
    # A positional input has no flag.
    flag: str | None
    # One of path, float, int, bool and str.
    kind: str
    choices: list[str]
    is_list: bool
    is_required: bool
    # The character at which a text is split into several values.
    delimiter: str | None
    help: str


MOST_THREADS = 1024
THREADS = Option(
    name="threads",
    flag="threads",
    kind="int",
    choices=[],
    is_list=False,
    is_required=False,
    delimiter=None,
    help="Results do not depend on it",
)
# `class` is a reserved word in Python.
COMMANDS: dict[str, dict[str, Option]] = {
    command: {
        "class_" if option["name"] == "class" else option["name"]: option for option in [*options, THREADS]
    }
    for command, options in json.loads(_native.describe()).items()
}


def check_keywords(command: str, given: Mapping[str, Any]) -> None:
    """Raises `TypeError` for a keyword that the command does not have."""
    for keyword in given:
        if keyword not in COMMANDS[command]:
            similar = difflib.get_close_matches(keyword, COMMANDS[command], 1)
            hint = f"; did you mean `{similar[0]}`?" if similar else ""
            raise TypeError(f"`{command}` has no option `{keyword}`{hint}")


def plain_value(keyword: str, option: Option, given: Any) -> Any:
    """Converts what was given for an option that is not a path into a bool, number, text or list."""
    if option["kind"] == "bool":
        if given not in (True, False):
            raise TypeError(f"`{keyword}` takes True or False, not {given!r}")
        return bool(given)
    if isinstance(given, Mapping):
        separator = ":" if keyword in ("fit", "dummy") else ","
        texts = [f"{name}={_joined(setting, separator)}" for name, setting in given.items()]
    else:
        texts = [str(element) for element in given] if _is_several(given) else [str(given)]
    if not option["is_list"]:
        return _parsed(keyword, option, ",".join(texts))
    if option["delimiter"]:
        texts = [part for text in texts for part in text.split(option["delimiter"])]
    return [_parsed(keyword, option, text) for text in texts]


def thread_count(given: Any) -> int:
    """Checks the keyword `threads`. Zero is returned for None, and means one thread for each core."""
    if given is None:
        return 0
    count: int = plain_value("threads", THREADS, given)
    if not 1 <= count <= MOST_THREADS:
        raise Error(f"`threads` is {count}, which is out of range", f"give from 1 to {MOST_THREADS}")
    return count


def _parsed(keyword: str, option: Option, text: str) -> float | str:
    def invalid(expected: str) -> Error:
        return Error(f"invalid value '{text}' for `{keyword}` [{expected}]", "see the function's help")

    if option["kind"] == "int":
        if not (text.isdecimal() and int(text) < 2**64):
            raise invalid("expected a whole number from 0 to 2^64 - 1")
        return int(text)
    if option["kind"] == "float":
        try:
            return float(text)
        except ValueError:
            raise invalid("expected a number") from None
    if option["choices"] and text not in option["choices"]:
        raise invalid(f"possible values: {', '.join(option['choices'])}")
    return text


def _joined(setting: Any, separator: str) -> str:
    """The text after the `=` of a NAME=VALUE pair. A shape becomes WKT."""
    return (
        separator.join(map(str, setting)) if _is_several(setting) else str(getattr(setting, "wkt", setting))
    )


def _is_several(given: object) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str)


def with_options(command: str) -> Callable[[Function], Function]:
    """Adds a command's flags to the docstring."""

    def add(function: Function) -> Function:
        lines = [f"    Keywords, as in `flaneur {command} --help`:"]
        for name, option in COMMANDS[command].items():
            if option["flag"] and name != "output":
                text = f"{name}: {option['help']}" + (
                    f" ({', '.join(option['choices'])})" if option["choices"] else ""
                )
                lines.append(textwrap.fill(text, 100, initial_indent=" " * 8, subsequent_indent=" " * 12))
        function.__doc__ = "\n".join([(function.__doc__ or "").rstrip(), "", *lines])
        return function

    return add
