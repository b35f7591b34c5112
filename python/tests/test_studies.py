from pathlib import Path

import pandas as pd
import pytest
import windmoor
from windmoor import World

STUDY = """(version: 1, world: "hywind-40", runs: 3, set: ["years=1"],
    factors: {"swaps.tugs": (levels: [1, 2]), "swaps.trigger": (levels: [Never, BeforeMajor])})"""


def test_a_comparison_is_the_commands(command):
    printed = command("compare", "dinwoodie", "dinwoodie-more-ctvs", "--runs", 2, "--years", 1)
    comparison = windmoor.compare(World("dinwoodie"), "dinwoodie-more-ctvs", runs=2, years=1)
    assert comparison.summary == printed
    assert comparison.difference.loc["vessel_hire_cost_per_year", "mean"] > 0
    assert list(comparison.tables["runs"]["arm"]) == ["b", "b", "a", "a"]


def test_a_study_is_the_commands_and_resumes(command):
    Path("tugs.ron").write_text(STUDY)
    printed = command("study", "tugs.ron", "--out", "theirs")
    study = windmoor.study("tugs.ron")
    assert study.summary == printed
    assert sorted(study.tables) == sorted(path.stem for path in Path("theirs").glob("*.csv"))
    pd.testing.assert_frame_equal(study.tables["points"], pd.read_csv("theirs/points.csv"))
    windmoor.study("tugs.ron", runs=4, out="theirs")
    assert len(Path("theirs/journal.jsonl").read_text().splitlines()) == 4 * 4


def test_a_suite_varies_the_world_that_it_is_given():
    Path("tugs.ron").write_text(STUDY)
    Path("suite.ron").write_text('(version: 1, parts: ["tugs.ron"])')
    small = World("hywind-40", {"layout": {"rows": 1, "columns": 2}})
    with pytest.warns(windmoor.WindmoorWarning, match="its own years"):
        runs = windmoor.study("suite.ron", world=small).tables["tugs/runs"]
    assert runs["digest"][0] == small.replace({"swaps.trigger": "Never"}, years=1).run().digest
