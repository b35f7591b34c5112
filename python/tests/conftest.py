import json
import math
import signal
import subprocess
import sys
from datetime import datetime, timedelta

import pytest


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def ctrl_c_interrupts():
    """Importing dask-jobqueue makes it exit instead."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def command():
    def run(*arguments):
        line = [sys.executable, "-m", "windmoor", *map(str, arguments), "--json"]
        return json.loads(subprocess.run(line, check=True, capture_output=True).stdout)

    return run


@pytest.fixture
def site(tmp_path):
    """A made-up year of wind, with no waves."""
    start = datetime(2021, 1, 1)
    rows = (
        f"{start + timedelta(hours=h)},{10 + 6 * math.sin(h / 31):.2f},{h * 7 % 360}\n"
        for h in range(8760)
    )
    path = tmp_path / "site.csv"
    path.write_text("time,wind_speed_m_s,wind_direction_deg\n" + "".join(rows))
    return path
