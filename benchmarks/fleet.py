"""Sets NSGA-II beside random search on `barra-50`, and simulates the choice of FLOTANT's surrogate.

Every figure but the time repeats exactly.
"""

import json
from typing import Any

from timing import report, windmoor

# Far enough apart that no search meets another's seeds.
SEEDS = (100, 200, 300, 400, 500)
BUDGET = ("--evaluations", "150", "--runs", "1", "--points", "6", "--fresh-runs", "3")
METRICS = (
    ("direct_cost_per_year", "cost, M a year", 1e-6),
    ("energy_availability", "availability, %", 100),
    ("mtbf_h", "MTBF, h", 1),
    ("revenue_loss_per_year", "revenue loss, M a year", 1e-6),
)


def search(method: str, seed: int) -> tuple[dict[str, Any], float]:
    """What a search prints, and its CPU seconds."""
    options = ("--method", method, "--seed", str(seed), *BUDGET, "--json")
    cost = windmoor("optimize", "fleet", "barra-50", *options, repeats=1)
    return json.loads(cost.output), cost.cpu_s


def show(name: str, scored: dict[str, Any]) -> None:
    for metric, label, scale in METRICS:
        report(f"  {name}: {label}", scale * scored["metrics"][metric]["mean"])


def main() -> None:
    wins = fresh_wins = 0
    for seed in SEEDS:
        (bred, cpu_s), (drawn, _) = search("nsga2", seed), search("random", seed)
        flotant, _ = search("flotant", seed)
        print(f"seed {seed}, hypervolume x 100 on the tuning seed and on the fresh ones")
        for found in (bred, drawn, flotant):
            report(f"  {found['method']}, tuning", 100 * found["search"]["hypervolume"])
            report(f"  {found['method']}, fresh", 100 * found["hypervolume"])
        wins += bred["search"]["hypervolume"] > drawn["search"]["hypervolume"]
        fresh_wins += bred["hypervolume"] > drawn["hypervolume"]
        show("as written", bred["as_written"])
        show("advised by NSGA-II", bred["front"][bred["advised"] - 1])
        choice = flotant["front"][flotant["surrogate"]["point"] - 1]
        show("the surrogate's choice", choice)
        phases = list(zip(choice["phases"], flotant["surrogate"]["phases"], strict=True))
        points = sum(
            (phase["to_year"] - phase["from_year"] + 1) * score["availability_points"]
            for phase, score in phases
        )
        cost = sum(score["cost"] for _, score in phases)
        report("  by its own account: cost, M a year", cost / flotant["years"] / 1e6)
        report("  by its own account: availability, points", points / flotant["years"])
        report("  CPU seconds of NSGA-II", cpu_s)
    report("seeds on which NSGA-II beats random search", wins, least=len(SEEDS))
    report("the same, on fresh seeds", fresh_wins)


if __name__ == "__main__":
    main()
