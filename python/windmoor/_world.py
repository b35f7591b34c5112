"""Worlds: opening, changing and running them."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from . import _native
from ._audit import Stepper
from ._cluster import venue
from ._errors import refusal, warn, whole
from ._results import Results, ensemble_results
from ._settings import Changes, FilePath, Weather, from_ron, settings

if TYPE_CHECKING:
    from distributed import Client


class World:
    """A farm with its site, fleet and policies. It is checked when made, and never changes."""

    def __init__(
        self,
        name_or_path: FilePath,
        changes: Changes | None = None,
        *,
        years: int | None = None,
        weather: Weather | None = None,
    ) -> None:
        """Opens a built-in world or a RON file. The other arguments are those of `replace`."""
        draft = _native.Draft.open(name_or_path).changed(settings(changes, years, weather))
        self._name = os.fspath(name_or_path)
        self._ron = draft.resolved()
        self._draft = draft

    @classmethod
    def _of(cls, name: str, draft: _native.Draft) -> World:
        world = cls.__new__(cls)
        world._name, world._ron, world._draft = name, draft.resolved(), draft
        return world

    @classmethod
    def from_ron(cls, text: str) -> World:
        """Reads a world from RON text."""
        return cls._of("world", _native.Draft.parse(text))

    def replace(
        self,
        changes: Changes | None = None,
        *,
        years: int | None = None,
        weather: Weather | None = None,
    ) -> World:
        """A copy with other fields, as in `{"swaps.tugs": 2}`. Text is read as `--set` reads it."""
        given = settings(changes, years, weather)
        name = f"{self._name} with {', '.join(given)}" if given else self._name
        return self._of(name, self._draft.changed(given))

    def __getitem__(self, path: str) -> object:
        """A field, by the path that `replace` takes. A record or a choice comes as its RON."""
        return from_ron(self._draft.field(path))

    def to_ron(self) -> str:
        """The text of a file that states every field, and opens from any folder."""
        return self._ron

    @cached_property
    def _scenario(self) -> _native.Scenario:
        scenario = _native.Scenario(self._draft)
        warn(scenario.warnings())
        return scenario

    def run(
        self,
        *,
        seed: int = 1,
        runs: int | None = None,
        tables: Iterable[str] = (),
        out: FilePath | None = None,
        record: FilePath | None = None,
        force: bool = False,
        threads: int | None = None,
        client: Client | None = None,
    ) -> Results:
        """Simulates one run, or `runs` of them on the seeds from `seed` up.

        `tables` names those to make at once; any other is made when first asked for, by repeating
        the runs. `out`, `record`, `force` and `threads` are as the command's options. With a
        `client`, its cluster makes the runs.
        """
        if record is not None and client is not None:
            cure = "leave out `record`, and record here the seeds that matter: they repeat exactly"
            raise refusal("a cluster's workers cannot write logs", cure)
        seeds = whole("seed", seed, 0), None if runs is None else whole("runs", runs, 1)
        scenario = self._scenario

        def simulate(log: FilePath | None, to: tuple[Path, list[str] | None]) -> str:
            with venue(threads, client) as place:
                return scenario.run(place, seeds, to, (log, force))

        return ensemble_results(partial(simulate, record), partial(simulate, None), out, tables)

    def step(self, *, seed: int = 1) -> Stepper:
        """A run at its first instant, to be walked through."""
        return Stepper(self._scenario.step(whole("seed", seed, 0)))

    def __reduce__(self) -> tuple[Callable[[str, str], World], tuple[str, str]]:
        return unpickled, (self._name, self._ron)

    def __repr__(self) -> str:
        return f"<World: {self._name}>"


def unpickled(name: str, text: str) -> World:
    return World._of(name, _native.Draft.parse(text))


def named(world: World | FilePath) -> tuple[str, _native.Draft]:
    """A world that is not checked yet, since later settings may complete it."""
    if isinstance(world, World):
        return world._name, world._draft
    return os.fspath(world), _native.Draft.open(world)
