"""Times the reading of weather files beside pandas, in CPU time.

windmoor's figure is a whole `windmoor weather` process: it also starts, checks every value, makes
the series hourly and counts access windows. pandas's is `read_csv` with date parsing alone, in a
process that has already imported it. Needs pandas and pyarrow, and a Unix system.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from timing import call_s, ratio, report, windmoor


def made_up_weather(years: int) -> Any:
    import numpy as np
    import pandas as pd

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


def main() -> None:
    if sys.argv[1:2] == ["--write"]:
        return write(Path(sys.argv[2]))
    with tempfile.TemporaryDirectory() as name:
        # Another process writes the files, so that this one is still small when it measures memory.
        subprocess.run([sys.executable, __file__, "--write", name], check=True)
        short, long, parquet = (Path(name, file) for file in ("30.csv", "300.csv", "30.parquet"))
        ours = {file: windmoor("weather", file, "--json") for file in (short, long, parquet)}

        import pandas as pd

        read_csv: Callable[[Path], Any] = partial(pd.read_csv, parse_dates=["time"])
        frame = read_csv(short)
        assert len(frame) == json.loads(ours[short].output)["rows"]
        assert pd.api.types.is_datetime64_any_dtype(frame["time"])
        report("30 hourly years of CSV, ms", ours[short].cpu_s * 1e3)
        report("30 hourly years of Parquet, ms", ours[parquet].cpu_s * 1e3)
        speed = ratio(
            partial(call_s, partial(read_csv, short), 1),
            lambda: windmoor("weather", short, "--json", repeats=1).cpu_s,
            21,
        )
        report("pandas's time over ours, CSV", speed, least=1)
        report("time for 300 years over 30", ours[long].cpu_s / ours[short].cpu_s, most=12)
        report("memory for 300 years over 30", ours[long].peak_mib / ours[short].peak_mib, most=12)


if __name__ == "__main__":
    main()
