"""Times the Dinwoodie base case beside WOMBAT, and a backlog that grows without end.

    cargo build --release
    python benchmarks/logistics.py

Both programs run the `base` configuration of the library in WOMBAT's package, each as a whole
process on one thread, from reading the weather to having availability and cost. WOMBAT takes a
minute or two. Needs the package `wombat`, and a Unix system.
"""

import argparse
import importlib.util
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

RELEASE = Path(__file__).parent.parent / "target" / "release" / "windmoor"
ONE_THREAD = dict.fromkeys(["POLARS_MAX_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
SEEDS = range(1, 22)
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


@dataclass
class Process:
    cpu_s: float
    peak_mib: float
    output: Any


def measure(*command: object) -> Process:
    """Runs a command whose output ends with a JSON object."""
    words = [str(word) for word in command]
    with subprocess.Popen(words, stdout=subprocess.PIPE, env=os.environ | ONE_THREAD) as process:
        assert process.stdout is not None
        text = process.stdout.read().decode()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(words)}")
    peak_mib = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Process(usage.ru_utime + usage.ru_stime, peak_mib, json.loads(text[text.find("{") :]))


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


def mean(process: Process, metric: str) -> float:
    return float(process.output["metrics"][metric]["mean"])


def show(name: str, cpu_s: float, peak_mib: float, availability: float, cost: float) -> None:
    print(f"{name:16}{cpu_s:10.3f}{peak_mib:10.0f}{availability:14.2%}{cost / 1e6:16.2f}")


def beside_wombat(run: list[object], peer: Process | None) -> None:
    ours = [measure(*run, "--seed", seed) for seed in SEEDS]
    cpu_s = statistics.median(process.cpu_s for process in ours)
    peak_mib = max(process.peak_mib for process in ours)
    availability, cost = (
        statistics.mean(mean(process, metric) for process in ours)
        for metric in ("time_availability", "direct_cost_per_year")
    )
    print(f"{'':16}{'CPU, s':>10}{'peak, MiB':>10}{'availability':>14}{'cost, M a year':>16}")
    show("windmoor", cpu_s, peak_mib, availability, cost)
    if peer is not None:
        name, figures = f"WOMBAT {peer.output['version']}", peer.output
        show(name, peer.cpu_s, peer.peak_mib, figures["availability"], figures["cost"])
        print(f"{'ratio':16}{peer.cpu_s / cpu_s:10.0f}{peer.peak_mib / peak_mib:10.0f}")


def backlogs(run: list[object]) -> None:
    for name, settings in BACKLOGS.items():
        print(f"\n{name}\n{'years':>6}{'jobs left open':>16}{'CPU, ms a year':>16}")
        for years in BACKLOG_YEARS:
            process = measure(*run, "--years", years, *(f"--set={one}" for one in settings))
            print(
                f"{years:6}{mean(process, 'jobs_open'):16,.0f}{process.cpu_s / years * 1e3:16.2f}"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=RELEASE, help="the windmoor to time")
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
        be_wombat = [sys.executable, "-W", "ignore", __file__, "--be-wombat", library]
        peer = None if options.no_peer else measure(*be_wombat)
        measure(options.program, "import", "wombat", library, "base", "--out", world, "--json")
        run = [options.program, "run", world, "--threads", 1, "--json"]
        beside_wombat(run, peer)
        backlogs(run)


if __name__ == "__main__":
    main()
