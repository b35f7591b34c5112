"""Times a catenary and a floater's equilibrium beside MoorPy's, each from a cold start."""

import json
import math
import os
import subprocess
from collections.abc import Callable
from functools import partial

from timing import ROOT, call_s, process, ratio, report

WEIGHT_N_PER_M, EA_N = 5844.117996654215, 3.27e9
SPANS_M = {"as laid": 779.6, "nearly slack": 680.0, "suspended": 828.0, "taut": 835.0}


def build() -> str:
    """The program of catenary.rs, in the Cargo profile that WINDMOOR_PROFILE names."""
    profile = os.environ.get("WINDMOOR_PROFILE", "release")
    command = ["cargo", "build", "--quiet", "--package", "windmoor-physics", "--bench", "catenary"]
    command += ["--profile", profile, "--message-format", "json"]
    built = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True)
    messages = map(json.loads, built.stdout.splitlines())
    return next(message["executable"] for message in messages if message.get("executable"))


def their_line(span_m: float) -> float:
    from moorpy.Catenary import catenary

    return float(catenary(span_m, 186, 850, EA_N, WEIGHT_N_PER_M)[0])


def their_floater() -> Callable[[], float]:
    """MoorPy's VolturnUS-S, free to surge, sway and yaw, at its default tolerance of 0.05 m."""
    import moorpy
    import numpy

    system = moorpy.System(depth=200)
    chain = {"m": 685.0, "d_vol": 0.333, "w": WEIGHT_N_PER_M, "EA": EA_N}
    system.lineTypes["chain"] = {"name": "chain", "material": "chain", **chain}
    system.addBody(0, numpy.zeros(6), m=20_093e3, v=20_206, AWP=446.7, DOFs=[0, 1, 5])
    for line, heading in enumerate(map(math.radians, (180, 60, 300))):
        east, north = math.cos(heading), math.sin(heading)
        system.addPoint(1, [837.6 * east, 837.6 * north, -200])
        system.addPoint(1, [58 * east, 58 * north, -14], body=1)
        system.addLine(850, "chain", pointA=2 * line + 1, pointB=2 * line + 2)
    floater = system.bodyList[0]
    floater.f6Ext = numpy.array([1.7e6, 0, 0, 0, 0, 0])
    system.initialize()

    def surge_m() -> float:
        floater.setPosition(numpy.zeros(3))
        system.solveEquilibrium()
        return float(floater.r6[0])

    return surge_m


def compare(
    program: str, job: str, theirs: Callable[[], float], counts: tuple[int, int]
) -> tuple[float, float]:
    """Our microseconds for a job, and MoorPy's time over ours, once the answers agree."""
    ours, count, their_count = float(process(program, job, "1").output), *counts
    assert math.isclose(ours, theirs(), rel_tol=3e-3), f"{job}: {ours} is not {theirs()}"

    def our_s() -> float:
        return process(program, job, str(count)).cpu_s / count

    def their_s() -> float:
        return call_s(lambda: [theirs() for _ in range(their_count)]) / their_count

    return our_s() * 1e6, ratio(their_s, our_s)


def main() -> None:
    program = build()
    for name, span_m in SPANS_M.items():
        our_us, times = compare(program, str(span_m), partial(their_line, span_m), (500_000, 200))
        report(f"a catenary, {name}, ns", our_us * 1e3)
        report("MoorPy's time over ours", times, least=200)
    our_us, times = compare(program, "equilibrium", their_floater(), (20_000, 5))
    report("the floater's equilibrium, µs", our_us)
    report("MoorPy's time over ours", times)
    report("the lengths for a position, µs", process(program, "lengths", "100000").cpu_s * 10)


if __name__ == "__main__":
    main()
