import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import windmoor
from windmoor import InputError, World

SHORT = ("hywind-40", "--years", 2, "--runs", 3, "--seed", 5)


def test_runs_and_tables_are_the_commands(command):
    printed = command("run", *SHORT, "--set", "swaps.tugs=2", "--out", "out")
    results = World("hywind-40", {"swaps.tugs": 2}, years=2).run(runs=3, seed=5)
    assert results.summary == printed
    assert results.metrics.loc["net_income", "se"] == printed["metrics"]["net_income"]["se"]
    assert sorted(results.tables) == sorted(path.stem for path in Path("out").glob("*.csv"))
    for name, table in results.tables.items():
        written = pd.read_csv(f"out/{name}.csv")
        pd.testing.assert_frame_equal(table, written, check_dtype=False)


def test_a_table_keeps_every_digit():
    world = World("hywind-40", years=1)
    runs = world.run(runs=10).tables["runs"].set_index("seed")
    for seed in runs.index:
        assert dict(runs.loc[seed].drop("digest")) == dict(world.run(seed=seed).metrics["mean"])


def test_out_writes_what_the_command_does_and_is_not_read_once_replaced(command):
    command("run", *SHORT, "--out", "theirs")
    results = World("hywind-40", years=2).run(runs=3, seed=5, out="ours", threads=1)
    for theirs in Path("theirs").iterdir():
        assert Path("ours", theirs.name).read_bytes() == theirs.read_bytes()
    World("hywind-40", years=1).run(out="ours")
    with pytest.raises(windmoor.OutputError, match="replaced"):
        results.tables["years"]


def test_a_world_is_changed_by_copying():
    world = World("hywind-40")
    changed = world.replace(
        {
            "swaps.tugs": np.int64(3),
            "swaps.trigger": "Never",
            "layout": {"rows": 2, "columns": 3},
            "economics.price_per_mwh": np.float32(80.5),
            "description": '"a (small) farm"',
        },
        years=4,
    )
    paths = ["swaps.tugs", "swaps.trigger", "economics.price_per_mwh", "description", "storms"]
    assert [changed[path] for path in paths] == [3, "Never", 80.5, "a (small) farm", None]
    assert (world["years"], changed["years"]) == (30, 4)
    assert len(changed.run().tables["turbines"]) == 6
    for copy in (World.from_ron(changed.to_ron()), pickle.loads(pickle.dumps(changed))):
        assert copy.run().digest == changed.run().digest


def test_rows_variants_and_lists_go_in_and_come_out():
    berths = pd.DataFrame({"x_m": [0, 900, 1800], "y_m": 0})
    berths.to_csv("berths.csv", index=False)
    forms = (berths, berths.to_numpy(), [(0, 0), (900, 0), (1800, 0)], Path("berths.csv"))
    worlds = {World("hywind-40", {"layout": form}) for form in forms}
    assert len(worlds) == 1
    world = worlds.pop().replace({"swaps": {"reach": "Within(2)", "trigger": "Never"}})
    assert (world["layout.3.x_m"], world["swaps.reach"]) == (1800, "Within(2)")
    assert world["weather.climate.rose"][:2] == [7.0, 4.3]
    assert "swaps.tugs" in world and "swaps.tug" not in world


@pytest.mark.filterwarnings("ignore::windmoor.WindmoorWarning")
def test_a_world_is_not_reached_by_later_changes_of_files_or_folder(site, monkeypatch):
    Path("berths.csv").write_text("x_m,y_m\n0,0\n900,0\n")
    changes = {"layout": 'File("berths.csv")', "weather.missing_waves": "Climate"}
    world, twin = (World("hywind-40", changes, years=1, weather="site.csv") for _ in range(2))
    digest = twin.run().digest
    Path("berths.csv").write_text("x_m,y_m\n0,0\n")
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert world.run().digest == digest
    site.write_text(site.read_text() + "\n")
    assert world.run().digest == digest
    for reread in (lambda: world.replace(years=2).run(), lambda: windmoor.compare(world, world)):
        with pytest.raises(InputError, match="has been changed"):
            reread()


def test_results_can_be_pickled_and_cannot_be_edited():
    results = World("hywind-40", years=1).run(record="life.jsonl")
    copies = pickle.loads(pickle.dumps([results, windmoor.replay("life.jsonl")]))
    years = results.tables["years"]
    years["energy_mwh"] = 0
    for copy in copies:
        pd.testing.assert_frame_equal(copy.tables["years"], results.tables["years"])


def test_every_mistake_comes_with_its_place_and_its_cure():
    Path("bad.ron").write_text('(version: 1, extends: "hywind-40",\n yeras: 3,\n start_year: 5)')
    with pytest.raises(InputError, match="did you mean `years`") as raised:
        World("bad.ron")
    problems = pickle.loads(pickle.dumps(raised.value)).problems
    assert sorted((problem.file, problem.line) for problem in problems) == [
        ("bad.ron", 2),
        ("bad.ron", 3),
    ]


@pytest.mark.parametrize(
    ("mistake", "said"),
    [
        (lambda world: world.replace({"swaps.tug": 2}), "did you mean `tugs`"),
        (lambda world: world.replace({"swaps.tugs": float("nan")}), "tugs"),
        (lambda world: world.replace({"swaps.tugs": object()}), "cannot be set"),
        (lambda world: world.replace("swaps.tugs=2"), "not a dict"),
        (lambda world: world["swaps.tug"], "no field"),
        (lambda world: world.run(runs=0), "`runs` cannot be 0"),
        (lambda world: world.run(runs=10**7), "1 to 1000000"),
        (lambda world: world.run(seed=-1), "`seed` cannot be -1"),
        (lambda world: world.run(threads=1.5), "`threads` cannot be 1.5"),
        (lambda world: world.run(tables=["yeers"]), "did you mean `years`"),
        (lambda world: world.run(client="here"), "`client` cannot be"),
        (lambda world: world.replace(weather="absent.csv"), "absent.csv"),
        (lambda world: world.replace(weather=Path().glob("*.nc")), "no files"),
        (lambda world: world.replace(weather=pd.DataFrame({"time": [0]})), "save it as a file"),
        (lambda world: windmoor.study({"world": world}), "save it as a file"),
    ],
)
def test_bad_arguments_are_refused(mistake, said):
    with pytest.raises(InputError, match=said) as raised:
        mistake(World("hywind-40", years=1))
    assert raised.value.problems[0].cure


def test_a_folder_that_cannot_be_written_is_an_os_error():
    Path("file").write_text("")
    with pytest.raises(OSError, match="cannot write"):
        World("hywind-40", years=1).run(out="file/out")


def test_warnings_point_at_the_caller(site):
    world = World("hywind-40", {"weather.missing_waves": "Constant(1)"}, weather=site, years=1)
    with pytest.warns(windmoor.WindmoorWarning, match="always 1") as warned:
        world.run()
    assert warned[0].filename == __file__


@pytest.mark.parametrize("name", ["007", "NA", "=1+1", "-x", "1e5"])
def test_names_stay_text(name):
    spec = World("dinwoodie")["vessels.ctv"]
    world = World("dinwoodie", {f'vessels."{name}"': spec}, years=1)
    assert name in set(world.run().tables["vessels"]["class"])


def test_a_change_that_has_no_effect_draws_a_warning():
    priced = windmoor.World("hywind-40", {"economics.prices": 'Table([("2025-01-01", 50)])'})
    with pytest.warns(UserWarning, match="has no effect"):
        priced.replace({"economics.price_per_mwh": 9})
