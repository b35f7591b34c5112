"""Comparisons and designed studies."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from . import _native
from ._cluster import venue
from ._errors import warn, whole
from ._results import Comparison, Study
from ._settings import Changes, FilePath, Weather, settings
from ._tables import Summary, Tables, gather
from ._world import World, named

if TYPE_CHECKING:
    from distributed import Client

PAIRED_TABLES = ["runs", "years", "points", "point_years"]


def compare(
    a: World | FilePath,
    b: World | FilePath,
    *,
    seed: int = 1,
    runs: int = 20,
    confidence: float = 0.95,
    out: FilePath | None = None,
    threads: int | None = None,
    client: Client | None = None,
) -> Comparison:
    """Runs two worlds on the same seeds, and gives `b` less `a` with intervals."""
    seeds = whole("seed", seed, 0), whole("runs", runs, 1)
    comparison = _native.Comparison((named(a), named(b)), *seeds, confidence)
    warn(comparison.warnings())
    with venue(threads, client) as place:
        summary, sources = gather(
            lambda to: comparison.run(place, to), out, lambda _: PAIRED_TABLES
        )
    return Comparison(summary, Tables(sources))


def study_tables(summary: Summary) -> list[str]:
    folders = [f"{part}/" for part in summary.get("studies", [])] or [""]
    return [folder + name for folder in folders for name in [*PAIRED_TABLES, "effects"]]


def study(
    name_or_path: FilePath,
    changes: Changes | None = None,
    *,
    world: World | FilePath | None = None,
    years: int | None = None,
    weather: Weather | None = None,
    seed: int | None = None,
    runs: int | None = None,
    out: FilePath | None = None,
    threads: int | None = None,
    client: Client | None = None,
) -> Study:
    """Runs a built-in study or a RON file. With `out`, the same call resumes from that folder."""
    planned = _native.Study(
        name_or_path,
        None if world is None else named(world),
        settings(changes, years, weather),
        None if seed is None else whole("seed", seed, 0),
        None if runs is None else whole("runs", runs, 1),
    )
    warn(planned.warnings())

    def conduct(folder: Path) -> str:
        with venue(threads, client) as place:
            summary, shortfalls = planned.run(place, folder)
        warn(shortfalls)
        return summary

    summary, sources = gather(conduct, out, study_tables)
    return Study(summary, Tables(sources))
