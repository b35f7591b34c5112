"""What the benchmarks share: the cost of a process or a call, and a table of targets."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median
from subprocess import PIPE

ROOT = Path(__file__).resolve().parent.parent
WINDMOOR = Path(os.environ.get("WINDMOOR", ROOT / "target" / "release" / "windmoor"))

# Peers get one thread, as windmoor does. This must be set before numpy is imported.
for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "NUMEXPR_NUM", "POLARS_MAX"):
    os.environ[f"{library}_THREADS"] = "1"


@dataclass(frozen=True)
class Cost:
    cpu_s: float
    wall_s: float
    peak_mib: float
    output: str


def process(*command: str | Path, repeats: int = 3, script: str = "") -> Cost:
    """The cheapest of several runs of a whole process, which reads `script`.

    A child's peak memory starts from its parent's, so measure before importing anything large.
    """
    costs = []
    for _ in range(repeats):
        started = time.perf_counter()
        # Its progress would bury the figures, so what it says aside is shown only if it fails.
        with (
            tempfile.TemporaryFile("w+") as aside,
            subprocess.Popen(command, stdin=PIPE, stdout=PIPE, stderr=aside, text=True) as child,
        ):
            assert child.stdin is not None and child.stdout is not None
            with child.stdin:
                child.stdin.write(script)
            output = child.stdout.read()
            _, status, usage = os.wait4(child.pid, 0)
            if status != 0:
                aside.seek(0)
                sys.exit(f"{aside.read()}failed: {' '.join(map(str, command))}")
        peak_mib = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        wall_s = time.perf_counter() - started
        costs.append(Cost(usage.ru_utime + usage.ru_stime, wall_s, peak_mib, output))
    least_cpu_s = min(cost.cpu_s for cost in costs)
    return replace(min(costs, key=lambda cost: cost.wall_s), cpu_s=least_cpu_s)


def windmoor(*arguments: str | Path, repeats: int = 3) -> Cost:
    return process(WINDMOOR, *arguments, repeats=repeats)


def call_s(job: Callable[[], object], repeats: int = 3) -> float:
    """The least CPU seconds of several calls."""
    seconds = []
    for _ in range(repeats):
        started = time.process_time()
        job()
        seconds.append(time.process_time() - started)
    return min(seconds)


def ratio(over: Callable[[], float], under: Callable[[], float], rounds: int = 5) -> float:
    """The median of several ratios, each of two timings in a row: a machine's speed drifts."""
    return median(over() / under() for _ in range(rounds))


def report(
    what: str, value: float, *, least: float | None = None, most: float | None = None
) -> None:
    """Prints a figure, and whether it meets its target. `benchmarks/run` lists the misses."""
    verdict = ""
    if least is not None:
        verdict = f"at least {least:g}: {'met' if value >= least else 'MISSED'}"
    elif most is not None:
        verdict = f"at most {most:g}: {'met' if value <= most else 'MISSED'}"
    print(f"{what:62} {value:10,.2f}  {verdict}".rstrip(), flush=True)
