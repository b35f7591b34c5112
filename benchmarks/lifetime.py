"""Times a whole life of `hywind-40` beside PyWake's wakes alone, and how that time scales.

windmoor's figure is the CPU time of a whole process over its runs, so it includes generating the
weather, every repair and swap, the accounts and the digest. PyWake's is one call, in a process
that has already built its model, for as many wind states on the same 40 berths.
"""

import json

from timing import call_s, report, windmoor

DAYS = 10_957
ONE_THREAD = ("--threads", "1", "--json")


def life_s(runs: int, *options: str) -> float:
    return windmoor("run", "hywind-40", "--runs", str(runs), *ONE_THREAD, *options).cpu_s / runs


def pywake_s(states: int, repeats: int) -> float:
    """Jensen at the hub, which is the cheaper of PyWake's two variants."""
    import numpy as np
    from py_wake.deficit_models.noj import NOJDeficit
    from py_wake.deficit_models.utils import ct2a_mom1d
    from py_wake.examples.data.hornsrev1 import V80
    from py_wake.rotor_avg_models import RotorCenter
    from py_wake.site import UniformSite
    from py_wake.superposition_models import SquaredSum
    from py_wake.wind_farm_models import PropagateDownwind

    flow = windmoor("wake", "hywind-40", "--speed", "9", "--direction", "0", "--json", repeats=1)
    berths = json.loads(flow.output)["turbines"]
    x_m, y_m = ([berth[axis] for berth in berths] for axis in ("x_m", "y_m"))
    deficit = NOJDeficit(k=0.05, ct2a=ct2a_mom1d, rotorAvgModel=RotorCenter())
    model = PropagateDownwind(UniformSite(), V80(), deficit, superpositionModel=SquaredSum())
    draws = np.random.default_rng(1)
    directions = draws.uniform(0, 360, states)
    speeds = np.clip(11.4 * draws.weibull(2.2, states), 0.5, 25)

    def solve() -> None:
        # A year or so at a time is PyWake's quickest, and keeps its memory in bounds.
        for first in range(0, states, DAYS):
            part = slice(first, first + DAYS)
            model(x_m, y_m, wd=directions[part], ws=speeds[part], time=True)

    return call_s(solve, repeats)


def main() -> None:
    hourly = ("--set", "weather.wind_step=Hourly")
    peak_mib = windmoor("run", "hywind-40", *ONE_THREAD, *hourly, repeats=1).peak_mib
    daily_s, hourly_s = life_s(20), life_s(4, *hourly)
    report("30 years, daily wind, ms", daily_s * 1e3)
    report("30 years, hourly wind, ms", hourly_s * 1e3)
    report("one run's peak memory, MiB", peak_mib, most=100)

    one, two = (
        windmoor("run", "hywind-40", "--runs", "64", "--threads", threads, "--json").wall_s
        for threads in "12"
    )
    report("runs a second on two threads, over one", one / two, least=1.7)
    report("time for 30 years over 3", daily_s / life_s(100, "--years", "3"), most=12)
    report("time for 50 years over 5", life_s(10, "--years", "50") / life_s(60, "--years", "5"))
    # Extended for centuries, a turbine would fail ever more often, so these are replaced.
    renewed = ("--set", "end_of_life.strategy=Replace")
    centuries = life_s(2, "--years", "300", *renewed) / life_s(20, *renewed)
    report("time for 300 years over 30, turbines being replaced", centuries, most=12)
    large = life_s(1, "--set", "layout=(rows: 20, columns: 20)")
    report("time for 400 turbines over 40", large / daily_s, most=40)

    report("PyWake's time over ours, daily wind", pywake_s(DAYS, 5) / daily_s, least=15)
    report("PyWake's time over ours, hourly wind", pywake_s(24 * DAYS, 1) / hourly_s, least=15)


if __name__ == "__main__":
    main()
