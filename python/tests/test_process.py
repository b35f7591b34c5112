"""The command, the GIL and Ctrl-C."""

import signal
import subprocess
import sys
import sysconfig
import threading
from pathlib import Path

import pytest
import windmoor

# Each would take hours.
ENDLESS = [
    "world.run(runs=1_000_000, out='out')",
    "world.replace({'layout': {'rows': 40, 'columns': 50}}, years=500).run(threads=1, out='out')",
    "windmoor.compare(world, world.replace({'swaps.tugs': 2}), runs=500_000, out='out')",
    "windmoor.study('brooks-tugs', runs=100_000, out='out')",
]


def test_the_command_is_installed():
    command = Path(sysconfig.get_path("scripts"), "windmoor")
    done = subprocess.run([command, "run", "hywind-40"], capture_output=True, text=True)
    assert done.returncode == 0 and "40 turbines" in done.stdout
    failed = subprocess.run([command, "run", "hywind-41"], capture_output=True, text=True)
    assert failed.returncode == 2 and "did you mean `hywind-40`" in failed.stderr
    assert windmoor.__version__ in subprocess.check_output([command, "--version"], text=True)


@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot send itself Ctrl-C")
@pytest.mark.parametrize("work", ENDLESS)
def test_another_thread_runs_meanwhile_and_its_ctrl_c_stops_the_work(work):
    world = windmoor.World("hywind-40", {"end_of_life.strategy": "Replace"})
    # The timer's thread needs the GIL to send the signal.
    timer = threading.Timer(1, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        try:
            eval(work, {"world": world, "windmoor": windmoor})
        finally:
            timer.cancel()
    assert {file.name for file in Path().glob("out/*")} <= {"journal.jsonl"}
    assert world.replace(years=1).run().summary["runs"] == 1
