"""Worlds: opening, changing and running them."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._audit import Stepper
from ._cluster import venue
from ._errors import InputError, Whole, refusal, warn, whole
from ._results import Results, ensemble_results
from ._settings import Changes, FilePath, Weather, file_path, from_ron, settings, source
from ._tables import stamp

if TYPE_CHECKING:
    from distributed import Client


# What tells whether each weather file has changed.
Stamps: TypeAlias = dict[Path, tuple[int, int] | None]

# A world's name shows no more of each change.
NAME_CHARS = 60


class World:
    """A farm with its site, fleet and policies. It is checked when made, and never changes."""

    def __init__(
        self,
        name_or_path: FilePath,
        changes: Changes | None = None,
        *,
        years: Whole | None = None,
        weather: Weather | None = None,
    ) -> None:
        """Opens a built-in world or a RON file. The other arguments are those of `replace`."""
        draft = _native.Draft.open(source("name_or_path", name_or_path))
        self._settle(os.fspath(name_or_path), draft.changed(settings(changes, years, weather)), {})

    def _settle(self, name: str, draft: _native.Draft, stamps: Stamps) -> None:
        """Keeps the world written out, so that later changes of files or folder do not reach it."""
        self._name = name
        self._ron, files = draft.resolved()
        warn(draft.overruled())
        self._draft = _native.Draft.parse(self._ron)
        self._stamps = {file: stamps.get(file) or stamp(file) for file in files}
        for file in files:
            if self._stamps[file] is None:
                raise refusal(f"there is no weather file {file}", "check its name")

    @classmethod
    def _of(cls, name: str, draft: _native.Draft, stamps: Stamps | None = None) -> World:
        world = cls.__new__(cls)
        world._settle(name, draft, stamps or {})
        return world

    def _with_its_weather(self) -> _native.Draft:
        """Weather is read only when it is needed, and must then be what it was."""
        for file, when_made in self._stamps.items():
            if stamp(file) != when_made:
                message = f"{file} has been changed or removed since this world was made"
                raise refusal(message, "open the world again, or give each file a name of its own")
        return self._draft

    @classmethod
    def from_ron(cls, text: str) -> World:
        """Reads a world from RON text."""
        return cls._of("world", _native.Draft.parse(text))

    def replace(
        self,
        changes: Changes | None = None,
        *,
        years: Whole | None = None,
        weather: Weather | None = None,
    ) -> World:
        """A copy with other fields, as in `{"swaps.tugs": 2}`. Text is read as `--set` reads it."""
        given = settings(changes, years, weather)
        stamps = self._stamps if weather is None else {}
        return self._of(name_with(self._name, given), self._draft.changed(given), stamps)

    def __getitem__(self, path: str) -> Any:
        """A field, by the path that `replace` takes. A record or a choice comes as its RON."""
        return from_ron(self._draft.field(path))

    def to_ron(self) -> str:
        """The text of a file that states every field, and opens from any folder."""
        return self._ron

    @cached_property
    def _scenario(self) -> _native.Scenario:
        scenario = _native.Scenario(self._with_its_weather())
        warn(scenario.warnings())
        return scenario

    def run(
        self,
        *,
        seed: Whole = 1,
        runs: Whole | None = None,
        tables: Iterable[str] = (),
        out: FilePath | None = None,
        record: FilePath | None = None,
        force: bool = False,
        threads: Whole | None = None,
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
        log = None if record is None else file_path("record", record)
        runner = Runner(self, seeds, threads, client)
        return ensemble_results(partial(runner.run, (log, force)), runner.repeat, out, tables)

    def step(self, *, seed: Whole = 1) -> Stepper:
        """A run at its first instant, to be walked through."""
        return Stepper(self._scenario.step(whole("seed", seed, 0)))

    def __contains__(self, path: str) -> bool:
        with suppress(InputError):
            return bool(self._draft.field(path))
        return False

    def __eq__(self, other: object) -> bool:
        return isinstance(other, World) and (self._ron, self._stamps) == (other._ron, other._stamps)

    def __hash__(self) -> int:
        return hash(self._ron)

    def __reduce__(self) -> tuple[Callable[[str, str], World], tuple[str, str]]:
        return unpickled, (self._name, self._ron)

    def __repr__(self) -> str:
        return f"<World: {self._name}>"


def unpickled(name: str, text: str) -> World:
    return World._of(name, _native.Draft.parse(text))


@dataclass
class Runner:
    """An ensemble, and where it is made."""

    world: World
    seeds: tuple[int, int | None]
    threads: Whole | None
    client: Client | None

    def run(self, record: tuple[Path | None, bool], to: tuple[Path, list[str]]) -> str:
        scenario = self.world._scenario
        with venue(self.threads, self.client) as place:
            return scenario.run(place, self.seeds, to, record)

    def repeat(self, to: tuple[Path, list[str]]) -> str:
        if self.client is not None and self.client.status != "running":
            self.client = None
            warn(["the cluster has closed, so the runs are repeated here; `tables=` spares that"])
        return self.run((None, False), to)

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "client": None}


def name_with(name: str, given: list[str]) -> str:
    shown = (it if len(it) <= NAME_CHARS else f"{it[:NAME_CHARS]}..." for it in given)
    return f"{name} with {', '.join(shown)}" if given else name


def named(world: World | FilePath) -> tuple[str, _native.Draft]:
    """A world that is not checked yet, since later settings may complete it."""
    if isinstance(world, World):
        return world._name, world._with_its_weather()
    path = source("world", world)
    return os.fspath(world), _native.Draft.open(path)
