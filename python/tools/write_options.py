"""Writes the types of the functions' keywords, from the flags of the installed flaneur."""

from pathlib import Path

from flaneur._words import COMMANDS, Option

TARGET = Path(__file__).parents[1] / "flaneur" / "_options.py"
TYPED = [
    "tracks ingest",
    "tracks featurize",
    "tracks demand",
    "learn build-library",
    "learn tune",
    "sim run",
    "eval compare",
    "eval report",
    "calibrate",
    "layout import",
    "layout score",
    "layout optimize",
    "layout export",
    "run",
]
WRITTEN = {"report", "export", "provenance"}
HEAD = '''"""The keywords of each function. `python/tools/write_options.py` writes this file."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

from ._inputs import Input, Name

# A mapping gives NAME=VALUE pairs.
Text = str | Sequence[str] | Mapping[str, Any]
'''


def type_of(option: Option) -> str:
    if option["choices"]:
        one = "Literal[" + ", ".join(f'"{own}"' for own in option["choices"]) + "]"
    elif option["kind"] == "str":
        return "Text"
    else:
        one = {"path": "Name" if option["name"] in WRITTEN else "Input"}.get(option["kind"], option["kind"])
    return f"{one} | Sequence[{one}]" if option["is_list"] else one


def text() -> str:
    parts = [HEAD]
    for words in TYPED:
        options = [(name, own) for name, own in COMMANDS[words].items() if own["flag"] and name != "output"]
        fields = "".join(f"    {name}: {type_of(own)} | None\n" for name, own in options)
        parts.append(
            f"class {words.title().replace(' ', '').replace('-', '')}(TypedDict, total=False):\n{fields}"
        )
    return "\n\n".join(parts)


if __name__ == "__main__":
    TARGET.write_text(text(), encoding="utf-8")
