"""Times an evaluation of annual energy beside PyWake, and makes the searches of the manual.

    benchmarks/run layout
    python benchmarks/layout.py --thesis     Ceriello's tables, in about a minute
    python benchmarks/layout.py --records    the IEA 37 cases, in 21 minutes on every core

An evaluation is timed as a whole search over its count, so it includes the gradient and all that
the search does besides. PyWake works out the energy alone. Needs the package `py_wake`.
"""

import argparse
import importlib
import json
import warnings
from functools import partial
from typing import Any

from timing import call_s, ratio, report, windmoor

# Turbines: the evaluations that are timed, and the least ratio.
SPEEDS = {16: (200_000, 100), 64: (30_000, 30)}
# Turbines: seconds, the best feasible entry of Baker et al. (2019), and the best known, in MWh.
RECORDS = {
    16: (40, 418_924, 424_132),
    36: (600, 863_676, 882_383),
    64: (600, 1_513_311, 1_543_800),
}
# Efficiencies in Ceriello's Tables 3.1 to 3.3, at 7, 9.8 and 10 m/s. One is a misprint.
THESIS_SPEEDS_M_S = (7, 9.8, 10)
THESIS = {
    "yaw": (0.757, 0.809, 0.875),
    "static": (0.821, 0.856, 0.923),
    "static-yaw": (0.843, None, 0.951),
    "repositioning --range-d 0.25": (0.862, 0.893, 0.960),
    "repositioning-yaw --range-d 0.25": (0.872, 0.899, 0.973),
    "repositioning --range-d 0.5": (0.894, 0.915, 0.977),
    "repositioning-yaw --range-d 0.5": (0.900, 0.919, 0.983),
    "repositioning --range-d 0.75": (0.908, 0.928, 0.984),
    "repositioning-yaw --range-d 0.75": (0.912, 0.931, 0.989),
}


def optimize(turbines: int, *options: str) -> tuple[dict[str, Any], float]:
    """What a search prints, and its CPU seconds."""
    cost = windmoor("optimize", "layout", f"iea37-{turbines}", "--json", *options, repeats=1)
    return json.loads(cost.output), cost.cpu_s


def our_s(turbines: int, evaluations: int) -> float:
    found, cpu_s = optimize(turbines, f"--evaluations={evaluations}", "--threads=1")
    return cpu_s / int(found["evaluations"])


def pywake_s(model: Any) -> float:
    """Its fastest call, which skips the tables that a simulation builds."""
    x, y = model.site.initial_position.T
    directions = [22.5 * sector for sector in range(16)]
    return call_s(lambda: [model.aep(x, y, wd=directions, ws=9.8) for _ in range(10)]) / 10


def beside_pywake() -> None:
    warnings.simplefilter("ignore")
    cases = importlib.import_module("py_wake.literature.iea37_case_study1")
    for turbines, (evaluations, least) in SPEEDS.items():
        ours = partial(our_s, turbines, evaluations)
        theirs = partial(pywake_s, cases.IEA37CaseStudy1(turbines))
        report(f"{turbines} turbines: an evaluation, microseconds", ours() * 1e6)
        report(f"{turbines} turbines: PyWake's, microseconds", theirs() * 1e6)
        report(f"{turbines} turbines: PyWake's time over ours", ratio(theirs, ours), least=least)


def thesis() -> None:
    for scenario, printed in THESIS.items():
        for speed, least in zip(THESIS_SPEEDS_M_S, printed, strict=True):
            found, _ = optimize(16, f"--speed={speed}", "--scenario", *scenario.split())
            what = f"{scenario} at {speed} m/s: efficiency, %"
            report(what, 100 * found["efficiency"], least=least and 100 * least)


def records() -> None:
    for turbines, (seconds, entry_mwh, known_mwh) in RECORDS.items():
        found, _ = optimize(turbines, f"--seconds={seconds}")
        report(f"{turbines} turbines in {seconds} s: MWh", found["aep_mwh"], least=entry_mwh)
        report("  over the best known, MWh", found["aep_mwh"] - known_mwh)
        report("  evaluations, millions", found["evaluations"] / 1e6)
        report("  least spacing, m", found["clearances"]["spacing_m"], least=260)
        report("  inside the boundary by, mm", found["clearances"]["boundary_m"] * 1e3, least=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--thesis", action="store_true", help="make Ceriello's tables instead")
    parser.add_argument("--records", action="store_true", help="make the long searches instead")
    options = parser.parse_args()
    if options.thesis:
        thesis()
    if options.records:
        records()
    if not options.thesis and not options.records:
        beside_pywake()


if __name__ == "__main__":
    main()
