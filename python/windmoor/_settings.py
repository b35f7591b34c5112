"""Python values as the settings that `--set` takes, and back."""

import json
import numbers
import os
import re
from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Any, TypeAlias

from ._errors import Whole, refusal
from ._native import quoted

FilePath: TypeAlias = str | os.PathLike[str]
Changes: TypeAlias = Mapping[str, object]
Weather: TypeAlias = FilePath | Iterable[FilePath]

# The fields that take rows or a file of them, and what they call the former.
TABULAR = {"layout": "List", "turbine.curve": "Table", "economics.prices": "Table"}
VARIANT = re.compile(r"[A-Z]\w*\(.*\)", re.S)


def file_path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        cure = "save it as a file, and give its path"
        raise refusal(f"`{name}` cannot be a {type(value).__name__}", cure)
    return Path(value).expanduser()


def source(name: str, value: FilePath) -> str:
    """A built-in name or a path. A `Path` would drop the `./` that tells them apart."""
    file_path(name, value)
    return os.path.expanduser(value)


def plain(value: Any) -> object:
    """A DataFrame as a list of dicts, and what NumPy holds as Python's own."""
    if hasattr(value, "columns"):
        return value.to_dict("records")
    return value.tolist() if hasattr(value, "tolist") else value


def as_ron(value: object) -> str:
    match value := plain(value):
        case None:
            return "None"
        case bool():
            return "true" if value else "false"
        case str():
            return value if VARIANT.fullmatch(value) else quoted(value)
        case os.PathLike():
            return quoted(os.path.abspath(os.path.expanduser(value)))
        case date():
            return quoted(value.isoformat())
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


def from_ron(text: str) -> Any:
    """A number, text, a bool, None or a list of them as itself, and anything else as its RON."""
    if text == "None":
        return None
    try:
        return json.loads(re.sub(r",\s*\]$", "]", text))
    except ValueError:
        return text


def setting(path: str, value: object) -> str:
    if isinstance(value, str):
        return f"{path}={value}"
    if path in TABULAR and isinstance(value, os.PathLike):
        return f"{path}=File({as_ron(value)})"
    if path in TABULAR and isinstance(plain(value), list):
        return f"{path}={TABULAR[path]}({as_ron(value)})"
    return f"{path}={as_ron(value)}"


def weather_files(weather: Weather) -> list[Path]:
    is_one = isinstance(weather, str | os.PathLike) or hasattr(weather, "columns")
    files = list(weather) if isinstance(weather, Iterable) and not is_one else [weather]
    if not files:
        cure = 'name a file; for generated weather, change "weather.files" to []'
        raise refusal("`weather` has no files in it", cure)
    return [file_path("weather", file) for file in files]


def settings(changes: Changes | None, years: Whole | None, weather: Weather | None) -> list[str]:
    """In the command's order: the years, the weather, and then the rest."""
    if not isinstance(changes, Mapping | None):
        raise refusal("`changes` is not a dict", 'write it as in {"swaps.tugs": 2}')
    first: dict[str, object] = {} if years is None else {"years": years}
    if weather is not None:
        first["weather.files"] = weather_files(weather)
    return [setting(*change) for change in [*first.items(), *(changes or {}).items()]]
