"""The package's exceptions and its warning."""

import json
import operator
import sys
import traceback
import warnings
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import SupportsIndex, TypeAlias

# Python's whole numbers, and NumPy's.
Whole: TypeAlias = SupportsIndex


@dataclass(frozen=True)
class Problem:
    """One mistake, with its cure and, where it has one, its place."""

    message: str
    cure: str
    file: str | None = None
    line: int | None = None


class WindmoorError(Exception):
    """Work that could not be done. It prints as the command would show it."""

    def __str__(self) -> str:
        return str(self.args[0]) if self.args else ""


class InputError(WindmoorError, ValueError):
    """Something that was given is wrong."""

    @property
    def problems(self) -> list[Problem]:
        """Every mistake that was found."""
        return [Problem(**fields) for listed in self.args[1:2] for fields in json.loads(listed)]


class OutputError(WindmoorError, OSError):
    """A result could not be written, or read back."""


class WindmoorWarning(UserWarning):
    """Something to know before trusting the results."""


def refusal(message: str, cure: str) -> InputError:
    problems = json.dumps([asdict(Problem(message, cure))])
    return InputError(f"error: {message}\n  = help: {cure}", problems)


def whole(name: str, value: Whole, least: int, most: int = 2**64 - 1) -> int:
    """An argument that must be a whole number within limits."""
    if hasattr(value, "__index__") and least <= operator.index(value) <= most:
        return operator.index(value)
    limits = f"from {least} to {most}" if most < 2**32 else f"of {least} or more, below 2**64"
    raise refusal(f"`{name}` cannot be {value!r}", f"give a whole number {limits}")


def warn(messages: Iterable[str]) -> None:
    """Points each warning at the line of the caller's that led to it."""
    frames = enumerate(traceback.walk_stack(sys._getframe()), start=2)
    level = max(at for at, (of, _) in frames if of.f_globals.get("__package__") == __package__)
    for message in dict.fromkeys(messages):
        warnings.warn(message, WindmoorWarning, stacklevel=level)
