"""Python values as the settings that `--set` takes, and back."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias

from ._errors import refusal
from ._native import quoted

FilePath: TypeAlias = str | os.PathLike[str]
Changes: TypeAlias = Mapping[str, object]
Weather: TypeAlias = FilePath | Iterable[FilePath]


def as_ron(value: object) -> str:
    if isinstance(value, os.PathLike):
        # It then means the same file after a change of folder.
        return quoted(os.path.abspath(value))
    if hasattr(value, "tolist"):
        value = value.tolist()
    match value:
        case None:
            return "None"
        case bool():
            return "true" if value else "false"
        case str():
            return quoted(value)
        case numbers.Real():
            return str(value) if isinstance(value, int) else repr(float(value))
        case Mapping():
            fields = (f"{quoted(str(key))}: {as_ron(item)}" for key, item in value.items())
            return f"{{{', '.join(fields)}}}"
        case tuple():
            return f"({', '.join(map(as_ron, value))})"
        case list() | range():
            return f"[{', '.join(map(as_ron, value))}]"
    cure = "give a number, text, a bool, None, a path, or a list, tuple or dict of them"
    raise refusal(f"a field cannot be set to a {type(value).__name__}", cure)


def from_ron(text: str) -> object:
    """A number, a bool, None or a list of them as itself, and anything else as its RON."""
    if text == "None":
        return None
    try:
        return json.loads(text)
    except ValueError:
        return text


def settings(changes: Changes | None, years: int | None, weather: Weather | None) -> list[str]:
    """In the command's order: the years, the weather, and then the rest."""
    if not isinstance(changes, Mapping | None):
        raise refusal("`changes` is not a dict", 'write it as in {"swaps.tugs": 2}')
    first: dict[str, object] = {} if years is None else {"years": years}
    if weather is not None:
        files = [weather] if isinstance(weather, str | os.PathLike) else weather
        first["weather.files"] = [Path(file) for file in files]
    given = [*first.items(), *(changes or {}).items()]
    return [f"{path}={it if isinstance(it, str) else as_ron(it)}" for path, it in given]
