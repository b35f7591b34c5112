"""Comparisons and designed studies."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from . import _native
from ._cluster import venue
from ._errors import Whole, warn, whole
from ._results import Comparison, Study
from ._settings import Changes, FilePath, Weather, settings, source
from ._tables import Summary, Tables, gather
from ._world import World, named

if TYPE_CHECKING:
    from distributed import Client

PAIRED_TABLES = ["runs", "years", "points", "point_years"]


def compare(
    a: World | FilePath,
    b: World | FilePath,
    changes: Changes | None = None,
    *,
    years: Whole | None = None,
    weather: Weather | None = None,
    seed: Whole = 1,
    runs: Whole = 20,
    confidence: float = 0.95,
    out: FilePath | None = None,
    threads: Whole | None = None,
    client: Client | None = None,
) -> Comparison:
    """Runs two worlds, both with the changes, on the same seeds, and gives `b` less `a`."""
    seeds = whole("seed", seed, 0), whole("runs", runs, 1)
    given = settings(changes, years, weather)
    first, second = ((name, draft.changed(given)) for name, draft in map(named, (a, b)))
    comparison = _native.Comparison((first, second), *seeds, confidence)
    warn(comparison.warnings())
    with venue(threads, client) as place:
        summary, sources = gather(
            lambda to: comparison.run(place, to), out, lambda _: PAIRED_TABLES
        )
    return Comparison(summary, Tables(sources))


def study_tables(summary: Summary) -> list[str]:
    folders = [f"{part}/" for part in summary.get("studies", [])] or [""]
    return [folder + name for folder in folders for name in [*PAIRED_TABLES, "effects"]]


def spans(summary: Summary) -> set[int]:
    """The years that its points were run for."""
    parts = summary.get("studies", {"": summary}).values()
    return {len(point["years"]) for part in parts for point in part["points"]}


def study(
    name_or_path: FilePath,
    changes: Changes | None = None,
    *,
    world: World | FilePath | None = None,
    years: Whole | None = None,
    weather: Weather | None = None,
    seed: Whole | None = None,
    runs: Whole | None = None,
    out: FilePath | None = None,
    threads: Whole | None = None,
    client: Client | None = None,
) -> Study:
    """Runs a built-in study or a RON file. With `out`, the same call resumes from that folder."""
    planned = _native.Study(
        source("name_or_path", name_or_path),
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
    if isinstance(world, World) and years is None and spans(summary) != {world["years"]}:
        warn([f"the study has set its own years in place of the world's {world['years']}"])
    return Study(summary, Tables(sources))
