"""Writes the types of the functions' keywords, from the flags of the installed flaneur."""

from pathlib import Path

from flaneur._keywords import COMMANDS, Option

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
# These keywords name files to write, so no table or shape can stand for them.
WRITTEN = {"report", "export", "provenance"}
HEAD = '''"""The keywords of each function. `python/tools/write_options.py` writes this file."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

from ._inputs import Input, Name

# A mapping gives NAME=VALUE pairs.
Text = str | Sequence[str] | Mapping[str, Any]
'''


def literal_of(option: Option) -> str:
    return "Literal[" + ", ".join(f'"{choice}"' for choice in option["choices"]) + "]"


def type_of(option: Option) -> str:
    if option["choices"]:
        element = literal_of(option)
    elif option["kind"] == "str":
        return "Text"
    elif option["kind"] == "path":
        element = "Name" if option["name"] in WRITTEN else "Input"
    else:
        element = option["kind"]
    return f"{element} | Sequence[{element}]" if option["is_list"] else element


def text() -> str:
    simulate = COMMANDS["sim run"]
    parts = [f"{HEAD}Model = {literal_of(simulate['model'])}\nPreset = {literal_of(simulate['preset'])}\n"]
    for command in TYPED:
        fields = "".join(
            f"    {keyword}: {type_of(option)} | None\n"
            for keyword, option in COMMANDS[command].items()
            if option["flag"] and keyword != "output"
        )
        class_name = command.title().replace(" ", "").replace("-", "")
        parts.append(f"class {class_name}(TypedDict, total=False):\n{fields}")
    return "\n\n".join(parts)


if __name__ == "__main__":
    TARGET.write_text(text(), encoding="utf-8")
