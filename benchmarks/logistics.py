"""Times the Dinwoodie base case beside WOMBAT, and a backlog that grows without end.

    benchmarks/run logistics

Both programs run the `base` configuration of the library in WOMBAT's package, each as a whole
process on one thread, from reading the weather to having availability and cost. WOMBAT takes a
minute or so, in which a shared machine's speed can drift by half, so windmoor's runs are spread
over that time and, on Linux, take turns with it on one core. Needs the package `wombat`, and Unix.
"""

import argparse
import importlib.util
import json
import os
import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path

from timing import Cost, process, report, windmoor

LEAST_RUNS = 21
PAUSE_S = 1
BACKLOG_YEARS = (25, 100, 400)
BACKLOGS = {
    "one crew boat for three boats' work": [
        "vessels.Crew Transfer Vessel.count=1",
        "turbine.failures.major replacement.renews_part=false",
    ],
    "weekly replacements and no crane": [
        "vessels.Heavy Lift Vessel.hire=Seasonal([])",
        "turbine.failures.major replacement.life.scale_h=168",
    ],
}


def packaged_library() -> Path:
    """Finds the library without importing WOMBAT, as a child starts with its parent's memory."""
    spec = importlib.util.find_spec("wombat")
    if spec is None or spec.origin is None:
        sys.exit("WOMBAT is not installed: pip install wombat")
    return Path(spec.origin).parent.parent / "library" / "code_comparison" / "dinwoodie"


def run_wombat(library: Path) -> None:
    wombat = importlib.import_module("wombat")
    importlib.import_module("wombat.core.library").create_library_structure(library)
    simulation = wombat.Simulation(library, "base.yaml", random_seed=1)
    simulation.run(save_metrics_inputs=False)
    metrics, years = simulation.metrics, simulation.env.end_year - simulation.env.start_year + 1
    availability = metrics.time_based_availability("project", "windfarm").to_numpy().item()
    cost = metrics.opex("project").to_numpy().item() / years
    print(json.dumps({"version": wombat.__version__, "availability": availability, "cost": cost}))


def run(world: Path, *options: str) -> Cost:
    return windmoor("run", world, "--threads=1", "--json", *options, repeats=1)


def mean(cost: Cost, metric: str) -> float:
    return float(json.loads(cost.output)["metrics"][metric]["mean"])


def show(name: str, cpu_s: float, peak_mib: float, availability: float, cost: float) -> None:
    print(f"{name:16}{cpu_s:10.3f}{peak_mib:10.0f}{availability:14.2%}{cost / 1e6:16.2f}")


def in_turns(world: Path, peer: Callable[[], Cost] | None) -> tuple[list[Cost], Cost | None]:
    """Our runs, each on a new seed, for as long as the peer's one run takes."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    ours: list[Cost] = []
    with ThreadPoolExecutor() as pool:
        theirs = pool.submit(peer or (lambda: None))
        while len(ours) < LEAST_RUNS or not theirs.done():
            ours.append(run(world, f"--seed={len(ours) + 1}"))
            wait([theirs], PAUSE_S)
        return ours, theirs.result()


def beside_wombat(ours: list[Cost], peer: Cost | None) -> None:
    cpu_s = statistics.mean(one.cpu_s for one in ours)
    peak_mib = max(one.peak_mib for one in ours)
    availability = statistics.mean(mean(one, "time_availability") for one in ours)
    cost = statistics.mean(mean(one, "direct_cost_per_year") for one in ours)
    print(f"{'':16}{'CPU, s':>10}{'peak, MiB':>10}{'availability':>14}{'cost, M a year':>16}")
    show("windmoor", cpu_s, peak_mib, availability, cost)
    if peer is not None:
        figures = json.loads(peer.output.splitlines()[-1])
        name = f"WOMBAT {figures['version']}"
        show(name, peer.cpu_s, peer.peak_mib, figures["availability"], figures["cost"])
        report("WOMBAT's CPU time over windmoor's", peer.cpu_s / cpu_s, least=1000)
        report("WOMBAT's peak memory over windmoor's", peer.peak_mib / peak_mib, least=10)


def backlogs(world: Path) -> None:
    for name, settings in BACKLOGS.items():
        print(f"\n{name}\n{'years':>6}{'jobs left open':>16}{'CPU, ms a year':>16}")
        for years in BACKLOG_YEARS:
            cost = run(world, f"--years={years}", *(f"--set={one}" for one in settings))
            print(f"{years:6}{mean(cost, 'jobs_open'):16,.0f}{cost.cpu_s / years * 1e3:16.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-peer", action="store_true", help="time windmoor alone")
    parser.add_argument("--be-wombat", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.be_wombat:
        run_wombat(options.be_wombat)
        return
    with tempfile.TemporaryDirectory() as folder:
        # WOMBAT writes its logs into its library, so it is given a copy.
        library, world = Path(folder) / "dinwoodie", Path(folder) / "base.ron"
        shutil.copytree(packaged_library(), library)
        windmoor("import", "wombat", library, "base", "--out", world, repeats=1)
        be_wombat = (sys.executable, "-B", "-W", "ignore", __file__, f"--be-wombat={library}")
        peer = None if options.no_peer else partial(process, *be_wombat, repeats=1)
        beside_wombat(*in_turns(world, peer))
        backlogs(world)


if __name__ == "__main__":
    main()
