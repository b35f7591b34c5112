"""Times a whole life of `hywind-40` beside PyWake's wakes alone, and how that time scales.

windmoor's figure is the CPU time of a whole process over its runs, so it includes generating the
weather, every repair and swap, the accounts and the digest. PyWake's is one call, in a process
that has already built its model, for as many wind states on the same 40 berths.
"""

import json
from collections.abc import Callable
from functools import partial

from timing import call_s, ratio, report, windmoor

DAYS = 10_957
ONE_THREAD = ("--threads", "1", "--json")


def life_s(runs: int, *options: str) -> float:
    arguments = ("run", "hywind-40", "--runs", str(runs), *ONE_THREAD, *options)
    return windmoor(*arguments, repeats=1).cpu_s / runs


def pywake_timer(states: int) -> Callable[[], float]:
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

    return partial(call_s, solve, 1)


def wall_s(threads: str) -> float:
    arguments = ("run", "hywind-40", "--runs", "32", "--threads", threads, "--json")
    return windmoor(*arguments, repeats=1).wall_s


def main() -> None:
    by_the_hour = ("--set", "weather.wind_step=Hourly")
    peak_mib = windmoor("run", "hywind-40", *ONE_THREAD, *by_the_hour, repeats=1).peak_mib
    daily, hourly = partial(life_s, 20), partial(life_s, 4, *by_the_hour)
    report("30 years, daily wind, ms", min(daily() for _ in range(3)) * 1e3)
    report("30 years, hourly wind, ms", min(hourly() for _ in range(3)) * 1e3)
    report("one run's peak memory, MiB", peak_mib, most=100)

    threads = ratio(partial(wall_s, "1"), partial(wall_s, "2"))
    report("runs a second on two threads, over one", threads, least=1.7)
    report("time for 30 years over 3", ratio(daily, partial(life_s, 100, "--years", "3")), most=12)
    extended = ratio(partial(life_s, 8, "--years", "50"), partial(life_s, 60, "--years", "5"))
    report("time for 50 years over 5, as failures multiply with wear", extended, most=12)
    renewed = ("--set", "end_of_life.strategy=Replace")
    centuries = ratio(partial(life_s, 2, "--years", "300", *renewed), partial(daily, *renewed), 21)
    report("time for 300 years over 30, turbines being replaced", centuries, most=12)
    large = partial(life_s, 1, "--set", "layout=(rows: 20, columns: 20)")
    report("time for 400 turbines over 40", ratio(large, daily, 3), most=40)

    report("PyWake's time over ours, daily wind", ratio(pywake_timer(DAYS), daily, 9), least=15)
    report("PyWake's time over ours, hourly", ratio(pywake_timer(24 * DAYS), hourly, 1), least=15)


if __name__ == "__main__":
    main()
