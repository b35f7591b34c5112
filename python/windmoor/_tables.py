"""The command's CSV tables as DataFrames. pandas is imported only when one is asked for."""

from __future__ import annotations

import csv
import io
import json
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from ._errors import OutputError
from ._settings import FilePath, file_path

if TYPE_CHECKING:
    import pandas as pd

Summary: TypeAlias = dict[str, Any]
# What gives each table's CSV.
Sources: TypeAlias = dict[str, Callable[[], bytes]]

# These hold users' text, which must not be taken for numbers or for missing values.
TEXT_COLUMNS = "arm best case class digest factor kind level metric name of".split()
# What the CSV puts before text that a spreadsheet would take for a formula.
GUARD = r"^'(?=\s*[=+\-@]|[\t\r])"


def frame(content: bytes) -> pd.DataFrame:
    import pandas as pd

    columns = next(csv.reader(io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="")), [])
    # Before 3.1, pandas must be asked to read the last digit exactly.
    is_old = [int(part) for part in pd.__version__.split(".")[:2]] < [3, 1]
    exactly: dict[str, Any] = {"float_precision": "round_trip"} if is_old else {}
    table: pd.DataFrame = pd.read_csv(
        io.BytesIO(content),
        dtype=dict.fromkeys(TEXT_COLUMNS, str),
        keep_default_na=False,
        na_values={column: [""] for column in columns if column not in TEXT_COLUMNS},
        low_memory=False,
        **exactly,
    )
    for column in table.columns:
        if pd.api.types.is_string_dtype(table[column]):
            table[column] = table[column].str.replace(GUARD, "", regex=True)
    return table


def stamp(path: Path) -> tuple[int, int] | None:
    return (path.stat().st_mtime_ns, path.stat().st_size) if path.exists() else None


def read_unchanged(path: Path, written: tuple[int, int] | None) -> bytes:
    if stamp(path) != written:
        raise OutputError(
            f"error: {path} has been replaced or removed since these results wrote it\n"
            "  = help: give each piece of work a folder of its own"
        )
    return path.read_bytes()


def gather(
    work: Callable[[Path], str], out: FilePath | None, names: Callable[[Summary], Iterable[str]]
) -> tuple[Summary, Sources]:
    """Has `work` write into `out`, or else into a folder that is read at once and removed."""
    if out is not None:
        folder = file_path("out", out).absolute()
        summary = json.loads(work(folder))
        paths = {name: folder / f"{name}.csv" for name in names(summary)}
        return summary, {name: partial(read_unchanged, it, stamp(it)) for name, it in paths.items()}
    with tempfile.TemporaryDirectory(prefix="windmoor-") as temporary:
        summary, sources = gather(work, temporary, names)
        return summary, {name: partial(bytes, read()) for name, read in sources.items()}


class Tables(Mapping[str, "pd.DataFrame"]):
    """Tables by name, each read when it is first asked for."""

    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self._frames: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self:
            raise KeyError(f"there is no table {name!r}; choose from {', '.join(self)}")
        if name not in self._frames:
            self._frames[name] = frame(self._sources[name]())
        # What the caller does to it must not change the results.
        return self._frames[name].copy()

    def __contains__(self, name: object) -> bool:
        return name in self._sources

    def __iter__(self) -> Iterator[str]:
        return iter(self._sources)

    def __len__(self) -> int:
        return len(self._sources)

    def __repr__(self) -> str:
        return f"<tables: {', '.join(self)}>"
