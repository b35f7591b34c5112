"""Writes the small binary weather files that the tests read. Needs netCDF4 and pyarrow.

Each holds two hours from the start of 2021: 18 and 9 m/s at 100 m, from 270 and 180 degrees, in
waves of 2 and 1 m. A third hour has no values. Grids hold these at 57.5 N 1.5 W only.
"""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

HERE = Path(__file__).parent


def axis(file: Any, name: str, values: list[float], units: str) -> None:
    file.createDimension(name, len(values))
    variable = file.createVariable(name, "f8", (name,))
    variable.units = units
    variable[:] = values


def packed() -> None:
    """NetCDF-3 with packed components on a grid, split between two `expver`, as ERA5 was."""
    with netCDF4.Dataset(HERE / "packed.nc", "w", format="NETCDF3_64BIT_OFFSET") as file:
        axis(file, "time", [1060680, 1060681, 1060682], "hours since 1900-01-01 00:00:00.0")
        axis(file, "expver", [1, 5], "1")
        axis(file, "latitude", [57.75, 57.5], "degrees_north")
        axis(file, "longitude", [358.5, 358.75, 359.0], "degrees_east")
        for name, values, units in [
            ("u100", [18, 0], "m s**-1"),
            ("v100", [0, 9], "m s**-1"),
            ("swh", [2, 1], "m"),
        ]:
            variable = file.createVariable(name, "i2", tuple(file.dimensions), fill_value=-32767)
            variable.setncatts({"scale_factor": 0.01, "add_offset": 5.0, "units": units})
            variable[:, :, 0, :] = 3
            variable[0, 0, 1, 0] = values[0]
            variable[1, 1, 1, 0] = values[1]


def heights() -> None:
    """Compressed NetCDF-4 with an axis of heights, and variables known by standard name."""
    with netCDF4.Dataset(HERE / "heights.nc", "w") as file:
        axis(file, "valid_time", [0, 1 / 24, 2 / 24], "days since 2021-01-01")
        axis(file, "height", [10, 100], "m")
        for name, standard_name, units, values in [
            ("a", "wind_speed", "m s-1", [[5, 18], [5, 9], [np.nan] * 2]),
            ("b", "wind_to_direction", "degree", [[5, 90], [5, 0], [np.nan] * 2]),
            ("c", "sea_surface_wave_significant_height", "m", [2, 1, np.nan]),
        ]:
            axes = ("valid_time", "height")[: np.array(values).ndim]
            variable = file.createVariable(name, "f4", axes, zlib=True)
            variable.setncatts({"standard_name": standard_name, "units": units})
            variable[:] = np.array(values)


def parquet() -> None:
    times = [datetime(2021, 1, 1, hour, tzinfo=UTC) for hour in range(3)]
    values = {
        "windspeed": pa.array([18, 9, None], pa.int64()),
        "wind_direction": pa.array([270, 180, None], pa.float32()),
        "waveheight": pa.array([2, 1, None], pa.float64()),
    }
    for codec, stamps in [
        ("zstd", pa.array(times, pa.timestamp("ns"))),
        ("snappy", pa.array([time.isoformat() for time in times])),
    ]:
        table = pa.table({"datetime": stamps, **values})
        path = HERE / f"{codec}.parquet"
        pq.write_table(table, path, compression=codec, row_group_size=2, store_schema=False)


if __name__ == "__main__":
    packed()
    heights()
    parquet()
