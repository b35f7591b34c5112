"""Measures what logs cost beside a plain run of hywind-40, in CPU time, on one thread.

Needs Linux, whose /proc gives a process's own peak memory.
"""

import re
import subprocess
import tempfile
import time
from pathlib import Path

from timing import WINDMOOR, process, report

REPEATS = 5
BACKS = 200


def cpu_s(command: list[str], script: str = "") -> float:
    return process(*command, repeats=REPEATS, script=script).cpu_s


def peak_mb(command: list[str]) -> float:
    """`wait4` would count the memory of this process too, from which that one is forked."""
    peak_kb = 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        while run.poll() is None:
            found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{run.pid}/status").read_text())
            peak_kb = int(found[1]) if found else peak_kb
            time.sleep(0.002)
    return peak_kb / 1e3


def measure(program: str, folder: Path) -> None:
    run = [program, "run", "hywind-40", "--threads", "1", "--years"]
    plain_s = cpu_s([*run, "30"])
    report("plain run of 30 years, ms", plain_s * 1e3)
    packed = folder / "30.jsonl.zst"
    for log in (folder / "30.jsonl", packed):
        recorded_s = cpu_s([*run, "30", "--record", str(log), "--force"])
        report(f"recording {log.name}, times the plain run", recorded_s / plain_s, most=10)
        report(f"{log.name}, MB", log.stat().st_size / 1e6, most=8 if log == packed else None)
    for command in ("replay", "verify"):
        report(f"{command}, ms", cpu_s([program, command, str(packed)]) * 1e3)

    for source in ("hywind-40", str(packed)):
        step, there = [program, "step", source], "until 2053-07\n"
        back_s = (cpu_s(step, there + "back\n" * BACKS) - cpu_s(step, there)) / BACKS
        report(f"back in year 29 of {Path(source).name}, ms", back_s * 1e3, most=100)

    for years in ("3", "30", "120"):
        log = folder / f"{years}.jsonl.zst"
        record = [*run, years, "--record", str(log), "--force"]
        subprocess.run(record, stdout=subprocess.DEVNULL, check=True)
        report(f"peak memory of replay, {years} years, MB", peak_mb([program, "replay", str(log)]))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        measure(str(WINDMOOR), Path(scratch))
