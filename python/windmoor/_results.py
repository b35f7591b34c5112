"""What runs, comparisons and studies give."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from ._errors import OutputError
from ._native import run_tables
from ._settings import FilePath
from ._tables import Sources, Summary, Tables, gather

if TYPE_CHECKING:
    import pandas as pd

# Makes an ensemble's runs, writes the named tables into a folder, and gives JSON.
Ensemble: TypeAlias = Callable[[tuple[Path, list[str]]], str]

# Up to this many runs, one repeat makes every table. Beyond it they would take much memory.
FEW_RUNS = 200


def by_metric(figures: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame.from_dict(dict(figures), orient="index", dtype=float).rename_axis("metric")


@dataclass(frozen=True, repr=False, eq=False)
class Findings:
    summary: Summary
    """What the command prints with `--json`."""
    tables: Mapping[str, pd.DataFrame]
    """What the command writes with `--out`, by name."""


class Results(Findings):
    """One or more runs of a world."""

    @property
    def digest(self) -> str:
        """The hash of the runs' facts."""
        return str(self.summary["digest"])

    @property
    def metrics(self) -> pd.DataFrame:
        """A row for each metric, with `mean`, `se`, `p10`, `p50` and `p90`."""
        return by_metric(self.summary["metrics"])

    def __repr__(self) -> str:
        return "<Results: runs={runs}, seed={seed}, years={years}, digest={digest:.12}>".format(
            **self.summary
        )


class Comparison(Findings):
    """Two worlds on the same seeds."""

    @property
    def difference(self) -> pd.DataFrame:
        """The second world less the first: a row for each metric, with `low` and `high` too."""
        return by_metric(self.summary["difference"])

    def __repr__(self) -> str:
        return "<Comparison: {b[world]} less {a[world]}, runs={runs}>".format(**self.summary)


class Study(Findings):
    """A designed experiment. The tables of one with parts are named as in `part/points`."""

    def __repr__(self) -> str:
        return f"<Study: {self.summary['description']}; tables: {', '.join(self.tables)}>"


@dataclass
class Repeats:
    """Tables can cost half as much as their runs, so those not asked for are made by a repeat."""

    again: Ensemble
    summary: Summary
    made: Sources

    def read(self, name: str) -> bytes:
        if name not in self.made:
            lacking = [table for table in run_tables() if table not in self.made]
            names = lacking if self.summary["runs"] <= FEW_RUNS else [name]
            repeat, more = gather(lambda to: self.again((to, names)), None, lambda _: names)
            if repeat["digest"] != self.summary["digest"]:
                raise OutputError(
                    "error: the logs or the weather have changed since these results were made\n"
                    "  = help: make them again"
                )
            self.made.update(more)
        return self.made[name]()


def ensemble_results(
    first: Ensemble, again: Ensemble, out: FilePath | None, tables: Iterable[str]
) -> Results:
    """`again` must be something that can be pickled, so that the results can."""
    asked = [tables] if isinstance(tables, str) else list(tables)
    at_once = list(dict.fromkeys([*(["runs"] if out is None else run_tables()), *asked]))
    summary, made = gather(lambda folder: first((folder, at_once)), out, lambda _: at_once)
    repeats = Repeats(again, summary, made)
    return Results(summary, Tables({name: partial(repeats.read, name) for name in run_tables()}))
