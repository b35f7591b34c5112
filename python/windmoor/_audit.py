"""Logs, facts and stepping."""

from __future__ import annotations

import json
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from . import _native
from ._cluster import venue
from ._errors import Whole, warn, whole
from ._results import Results, ensemble_results
from ._settings import FilePath, file_path
from ._tables import Tables, gather

if TYPE_CHECKING:
    import pandas as pd

# Text as the command takes it, a date or a datetime. With no zone it means UTC.
Time: TypeAlias = str | date
Names: TypeAlias = str | Iterable[str]

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
FACT_COLUMNS = ["id", "time", "cause", "kind", "text"]


def as_text(time: Time | None) -> str | None:
    if isinstance(time, date):
        return time.isoformat()
    return None if time is None else str(time)


def asked(
    kinds: Names, agents: Names, start: Time | None, end: Time | None, level: str
) -> tuple[list[str], list[str], str | None, str | None, str]:
    def listed(names: Names) -> list[str]:
        return [names] if isinstance(names, str) else list(names)

    return listed(kinds), listed(agents), as_text(start), as_text(end), level


def fact_table(facts: str) -> pd.DataFrame:
    import pandas as pd

    table = pd.DataFrame(json.loads(facts))
    table = table.reindex(columns=list(dict.fromkeys([*FACT_COLUMNS, *table.columns])))
    return table.assign(time=pd.to_datetime(table["time"], utc=True)).astype({"cause": "Int64"})


def events(
    log: FilePath,
    *,
    kinds: Names = (),
    agents: Names = (),
    start: Time | None = None,
    end: Time | None = None,
    level: str = "trace",
) -> pd.DataFrame:
    """A log's facts, chosen as `windmoor events` does, with a column for each of their fields."""
    facts, warnings = _native.events(file_path("log", log), asked(kinds, agents, start, end, level))
    warn(warnings)
    return fact_table(facts)


def fold_logs(path: Path, at: str | None, threads: Whole | None, to: tuple[Path, list[str]]) -> str:
    with venue(threads) as place:
        summary, warnings = _native.replay(place, path, at, to)
    warn(warnings)
    return summary


def replay(
    log: FilePath,
    *,
    at: Time | None = None,
    tables: Iterable[str] = (),
    out: FilePath | None = None,
    threads: Whole | None = None,
) -> Results:
    """The results of a log, or of a folder of them, from the facts alone up to `at`."""
    fold = partial(fold_logs, file_path("log", log).absolute(), as_text(at), threads)
    return ensemble_results(fold, fold, out, tables)


def step(log: FilePath) -> Stepper:
    """A recorded run at its first instant. `World.step` gives a live one."""
    stepper, warnings = _native.Stepper.open(file_path("log", log))
    warn(warnings)
    return Stepper(stepper)


class Stepper:
    """A place in a run, which can be moved. `World.step` and `windmoor.step` make one."""

    def __init__(self, native: _native.Stepper) -> None:
        self._native = native

    def command(self, line: str) -> str:
        """Gives the reply to a line of the `windmoor step` prompt, such as `why turbine 3`."""
        return self._native.command(line)

    def step(self, instants: Whole = 1) -> str:
        """Goes on by that many instants that have facts, or to a breakpoint, and tells of them."""
        return self.command(f"step {whole('instants', instants, 1)}")

    def back(self, instants: Whole = 1) -> str:
        """Goes back by that many, and undoes any intervention that it passes."""
        return self.command(f"back {whole('instants', instants, 1)}")

    def until(self, time: Time) -> str:
        """Goes to a time, earlier or later, or to a breakpoint before it."""
        return self.command(f"until {as_text(time)}")

    def run(self) -> str:
        """Goes on to a breakpoint or the end."""
        return self.command("run")

    @property
    def now(self) -> datetime:
        """The time that has been reached."""
        return EPOCH + timedelta(seconds=self._native.clock()[0])

    @property
    def has_ended(self) -> bool:
        """Whether it can go no further."""
        now, end = self._native.clock()
        return now == end

    def state(self) -> dict[str, pd.DataFrame]:
        """The farm now: `assets`, `vessels`, `jobs` and the rest, as `replay --json` names them."""
        import pandas as pd

        state = json.loads(self._native.state())
        state["failed_anchors"] = {"anchor": state["failed_anchors"]}
        steering = state["steering"] or {"floaters": []}
        state["steering"] = [
            {**floater, "row": steering["row"]} for floater in steering["floaters"]
        ]
        return {name: pd.DataFrame(rows) for name, rows in state.items()}

    def events(
        self,
        *,
        kinds: Names = (),
        agents: Names = (),
        start: Time | None = None,
        end: Time | None = None,
        level: str = "trace",
    ) -> pd.DataFrame:
        """The facts so far, chosen as `windmoor.events` does."""
        return fact_table(self._native.events(asked(kinds, agents, start, end, level)))

    def results(self) -> Results:
        """The results so far."""
        summary, sources = gather(self._native.results, None, lambda _: _native.run_tables())
        return Results(summary, Tables(sources))

    def __repr__(self) -> str:
        return f"<Stepper at {self.now:%Y-%m-%dT%H:%M:%SZ}>"
