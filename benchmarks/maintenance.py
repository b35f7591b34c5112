"""Times the race for thresholds of maintenance beside the paper's swarm, and values both."""

import json

from timing import Cost, report, windmoor

WORLD = "north-sea-5"
ONE_THREAD = ("--threads", "1", "--json")
LATER_DECISIONS = 3


def first_choice(method: str) -> Cost:
    options = ("--strategies", "O-K", "--method", method, "--runs", "1", *ONE_THREAD)
    return windmoor("optimize", "maintenance", WORLD, *options, repeats=1)


def life_s(planning: str, runs: int, *options: str) -> float:
    """The CPU seconds of one life, with the start of the process shared among them."""
    arguments = ("--set", f"maintenance.planning=({planning})", "--runs", str(runs), *ONE_THREAD)
    return windmoor("run", WORLD, *arguments, *options, repeats=1).cpu_s / runs


def main() -> None:
    bare_s = life_s("every_years: None", 2_000)
    report("a life of the full simulation, ms", bare_s * 1e3)

    race, swarm = first_choice("race"), first_choice("swarm")
    report("a life of the planner's model, microseconds", swarm.cpu_s / 480_000 * 1e6)
    report("the swarm's time over the race's, first decision", swarm.cpu_s / race.cpu_s, least=10)

    # The two take turns, so that a change in the machine's load falls on both alike.
    rounds = [
        [
            (life_s(f"every_years: 5, method: {method}", runs) - bare_s) / LATER_DECISIONS
            for method, runs in (("Race", 100), ("Swarm", 1))
        ]
        for _ in range(3)
    ]
    race_s, swarm_s = (sum(times) / len(times) for times in zip(*rounds, strict=True))
    report("a later decision by the race, ms", race_s * 1e3)
    report("the swarm's time over the race's, later decisions", swarm_s / race_s, least=100)

    sides = windmoor("optimize", "maintenance", WORLD, "--side-by-side", "--json", repeats=1)
    for decision in json.loads(sides.output)["decisions"]:
        what = f"the race's loss over the swarm's in year {decision['year']}, %"
        report(what, 100 * decision["share"]["mean"], most=0.5)

    everything = windmoor("optimize", "maintenance", WORLD, *ONE_THREAD, repeats=1)
    report("all five strategies on 400 scenarios, s", everything.cpu_s)
    large_s = life_s("every_years: 5, parameters: Learned", 4, "--set", "layout.rows=10")
    report("a closed-loop life of 50 turbines, s", large_s)


if __name__ == "__main__":
    main()
