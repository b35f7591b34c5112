"""Times the reading of weather files beside pandas, in CPU time.

    cargo build --release
    python benchmarks/weather_files.py

windmoor's figure is a whole `windmoor weather` process: it also starts, checks every value, makes
the series hourly and counts access windows. pandas's is `read_csv` with date parsing alone, in a
process that has already imported it. Needs pandas and pyarrow, and a Unix system.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

REPEATS = 5
RELEASE = Path(__file__).parent.parent / "target" / "release" / "windmoor"


def made_up_weather(years: int) -> pd.DataFrame:
    times = pd.date_range("1900-01-01", f"{1900 + years}-01-01", freq="h", inclusive="left")
    draws = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "time": times,
            "wind_speed_m_s": (11 * draws.weibull(2.2, len(times))).round(2),
            "wind_direction_deg": draws.uniform(0, 360, len(times)).round(1),
            "wave_height_m": (2 * draws.weibull(1.8, len(times))).round(2),
        }
    )


def write(folder: Path) -> None:
    for years in (30, 300):
        frame = made_up_weather(years)
        frame.to_csv(folder / f"{years}.csv", index=False, date_format="%Y-%m-%dT%H:%MZ")
    made_up_weather(30).to_parquet(folder / "30.parquet", compression="zstd")


def windmoor(program: Path, file: Path) -> tuple[float, float, int]:
    """The least CPU seconds of several runs, the peak memory in MB, and the rows read."""
    seconds = []
    for _ in range(REPEATS):
        with subprocess.Popen([program, "weather", file, "--json"], stdout=subprocess.PIPE) as run:
            assert run.stdout is not None
            rows = json.load(run.stdout)["rows"]
            usage = os.wait4(run.pid, 0)[2]
        seconds.append(usage.ru_utime + usage.ru_stime)
    return min(seconds), usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), rows


def peer(read: Callable[[Path], pd.DataFrame], file: Path, rows: int) -> float:
    seconds = []
    for _ in range(REPEATS):
        start = time.process_time()
        frame = read(file)
        seconds.append(time.process_time() - start)
        assert len(frame) == rows and pd.api.types.is_datetime64_any_dtype(frame["time"])
    return min(seconds)


def read_csv(file: Path) -> pd.DataFrame:
    return pd.read_csv(file, parse_dates=["time"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--windmoor", type=Path, default=RELEASE)
    parser.add_argument("--write", type=Path, help="only write the files, to this folder")
    args = parser.parse_args()
    if args.write:
        return write(args.write)
    with tempfile.TemporaryDirectory() as name:
        # A child's peak memory starts from its parent's, so this process stays small until then.
        subprocess.run([sys.executable, __file__, "--write", name], check=True)
        files = [Path(name, file) for file in ("30.csv", "300.csv", "30.parquet")]
        ours = [windmoor(args.windmoor, file) for file in files]
        print("file             rows  windmoor ms  peak MB  pandas ms  times as fast")
        for file, (our_s, peak_mb, rows) in zip(files, ours, strict=True):
            peer_s = peer(read_csv if file.suffix == ".csv" else pd.read_parquet, file, rows)
            print(
                f"{file.name:10} {rows:10,} {our_s * 1e3:12.0f} {peak_mb:8.0f} "
                f"{peer_s * 1e3:10.0f} {peer_s / our_s:14.1f}"
            )


if __name__ == "__main__":
    main()
