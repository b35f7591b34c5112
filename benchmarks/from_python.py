"""Times runs from Python beside native ones, and what a cluster's client spends on each run."""

import resource
import tempfile
import time
from functools import partial
from pathlib import Path

import windmoor as package
from timing import call_s, ratio, report, windmoor

RUNS = 20
MANY = 20_000


def native_s(runs: int) -> float:
    arguments = ("run", "hywind-40", "--runs", str(runs), "--threads", "1", "--json")
    return windmoor(*arguments, repeats=1).cpu_s


def python_s(runs: int) -> float:
    return call_s(lambda: package.World("hywind-40").run(runs=runs, threads=1), 1)


def on_a_cluster() -> None:
    """Runs of next to nothing, so that all the cost is that of getting them there and back."""
    from distributed import Client, LocalCluster

    world = package.World("hywind-40", {"layout": {"rows": 1, "columns": 1}}, years=1)
    local = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with local, Client(local) as client, tempfile.TemporaryDirectory() as folder:
        world.run(runs=4, client=client)
        peaks_mib = []
        for runs in (MANY, 5 * MANY):
            started_s = time.process_time()
            world.run(runs=runs, client=client)
            peaks_mib.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10)
        spent_s = time.process_time() - started_s
        report("CPU of client and scheduler for each run of 100,000, ms", spent_s / runs * 1e3)
        report("their memory for each further run, KiB", (peaks_mib[1] - peaks_mib[0]) * 256 / MANY)
        package.World("hywind-40").run(runs=4, client=client, out=folder)
        size_kib = sum(table.stat().st_size for table in Path(folder).glob("*.csv")) / 2**10
        report("every table of a 30-year run, KiB", size_kib / 4)


def main() -> None:
    for runs in (1, RUNS):
        cost = ratio(partial(python_s, runs), partial(native_s, runs), 15)
        report(f"time from Python over native, {runs} at a time", cost, most=1.1)
    on_a_cluster()


if __name__ == "__main__":
    main()
