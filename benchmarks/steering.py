"""Times a life that follows a steering table beside the same life with none."""

import math
import random
import tempfile
from pathlib import Path

from timing import report, windmoor

HOURLY = "weather: (wind_step: Hourly),"
# Each farm's name, the world that it extends, what it changes, its berths and its rows.
FARMS = [
    ("16 turbines, hourly", "iea37-16", "", 16, 16),
    ("64 turbines, hourly", "iea37-64", "", 64, 16),
    ("40 turbines, daily", "hywind-40", "", 40, 36),
    ("40 turbines, hourly", "hywind-40", HOURLY, 40, 36),
]


def table(berths: int, rows: int, range_m: float) -> str:
    """Random rows, the dearest kind: every floater moves whenever the row changes."""
    draws = random.Random(1)
    lines = []
    for row in range(rows):
        polar = [(draws.uniform(0, range_m), draws.uniform(0, math.tau)) for _ in range(berths)]
        x_m, y_m = (
            [round(r * part(turn), 1) for r, turn in polar] for part in (math.cos, math.sin)
        )
        yaw_deg = [round(draws.uniform(-15, 15), 1) for _ in polar]
        lines.append(f"(from_deg: {360 * row / rows}, x_m: {x_m}, y_m: {y_m}, yaw_deg: {yaw_deg})")
    return ", ".join(lines)


def life_s(base: str, fields: str, rows: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        world = Path(folder) / "world.ron"
        steering = f"steering: (range_m: 100, table: [{rows}])"
        world.write_text(f'(version: 1, extends: "{base}", {fields} {steering})')
        return windmoor("run", world, "--threads", "1", "--json", repeats=1).cpu_s


def main() -> None:
    for name, base, fields, berths, rows in FARMS:
        report(f"{name}, not steered, s", life_s(base, fields, ""))
        report("with yaw, s", life_s(base, fields, table(berths, rows, 0)))
        report("with yaw and moves, s", life_s(base, fields, table(berths, rows, 97.5)))


if __name__ == "__main__":
    main()
