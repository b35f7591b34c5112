"""Times a study beside the bare runs that it is made of, and follows its memory as it grows."""

import tempfile
from pathlib import Path

from timing import Cost, report, windmoor

ONE_THREAD = ("--threads", "1", "--json")
PRICE = '{"economics.price_per_mwh": (range: (100, 200), steps: 4)}'


def study(design: str, runs: int, *options: str) -> Cost:
    """The price changes only which swaps pay, so every run does about the work of a bare one."""
    with tempfile.TemporaryDirectory() as folder:
        file, out = Path(folder) / "study.ron", Path(folder) / "out"
        file.write_text(f'(version: 1, world: "hywind-40", design: {design}, factors: {PRICE})')
        arguments = ("--runs", str(runs), "--out", str(out), *ONE_THREAD, *options)
        return windmoor("study", file, *arguments, repeats=1)


def main() -> None:
    tiny = ("--years", "2", "--set", "layout=(rows: 1, columns: 2)")
    fewer, more = (study("Grid", runs, *tiny).peak_mib for runs in (1_000, 2_500))
    report("a study's peak memory with 10,000 two-year runs, MiB", more)
    report("and for each further run, KiB", (more - fewer) * 1024 / 6_000)

    # The three take turns, so that a change in the machine's load falls on all alike.
    rounds = [
        (
            windmoor("run", "hywind-40", "--runs", "40", *ONE_THREAD, repeats=1).cpu_s,
            study("Grid", 10).cpu_s,
            study("LatinHypercube(40)", 1).cpu_s,
        )
        for _ in range(3)
    ]
    bare_s, grid_s, hypercube_s = (min(times) for times in zip(*rounds, strict=True))
    report("a run's time in a grid on 10 seeds, over a bare run's", grid_s / bare_s, most=1.15)
    report("the same in a hypercube on one seed", hypercube_s / bare_s, most=1.15)


if __name__ == "__main__":
    main()
