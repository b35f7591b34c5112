from datetime import UTC, date, datetime
from pathlib import Path

import pandas as pd
import pytest
import windmoor
from windmoor import InputError, World


@pytest.fixture
def recorded():
    return World("hywind-40", years=2).run(record="life.jsonl.zst")


def test_a_replay_gives_the_runs_results(recorded, command):
    replayed = windmoor.replay("life.jsonl.zst")
    assert replayed.summary == command("replay", "life.jsonl.zst")
    assert replayed.digest == recorded.digest
    pd.testing.assert_frame_equal(replayed.tables["months"], recorded.tables["months"])
    half = windmoor.replay("life.jsonl.zst", at=date(2026, 1, 1))
    assert half.tables["years"]["energy_mwh"][0] == recorded.tables["years"]["energy_mwh"][0]


def test_a_log_is_kept_unless_forced_and_is_not_mixed_with_another(recorded):
    replayed = windmoor.replay("life.jsonl.zst")
    with pytest.raises(InputError, match="already exists"):
        World("hywind-40", years=1).run(record="life.jsonl.zst")
    World("hywind-40", years=1).run(record="life.jsonl.zst", force=True)
    with pytest.raises(windmoor.OutputError, match="changed"):
        replayed.tables["years"]


def test_an_ensemble_is_recorded_in_a_folder():
    results = World("hywind-40", years=1).run(runs=2, record="logs")
    assert windmoor.replay("logs").digest == results.digest


def test_events_are_chosen_as_the_command_does(recorded, command):
    failures = windmoor.events("life.jsonl.zst", kinds="failed")
    assert len(failures) == recorded.metrics.loc["failures", "mean"]
    printed = command("events", "life.jsonl.zst", "--agent", "turbine:3", "--from", "2026-02")
    chosen = windmoor.events("life.jsonl.zst", agents=["turbine 3"], start="2026-02")
    assert list(chosen["text"]) == [event["text"] for event in printed["events"]]
    assert chosen["time"].min() >= datetime(2026, 2, 1, tzinfo=UTC)
    assert windmoor.events("life.jsonl.zst", kinds="storm_struck").empty


def test_a_cut_log_warns():
    World("hywind-40", years=1).run(record="life.jsonl")
    Path("life.jsonl").write_bytes(Path("life.jsonl").read_bytes()[:-200_000])
    for read in (windmoor.replay, windmoor.events, windmoor.step):
        with pytest.warns(windmoor.WindmoorWarning, match="incomplete"):
            read("life.jsonl")


def test_stepping_forwards_and_back_ends_where_the_run_does(recorded):
    for stepper in (World("hywind-40", years=2).step(), windmoor.step("life.jsonl.zst")):
        stepper.until(pd.Timestamp("2025-06-01 12:00"))
        assert stepper.now == datetime(2025, 6, 1, 12, tzinfo=UTC)
        stepper.step()
        before = stepper.now, stepper.results().digest
        stepper.step(50)
        stepper.back(50)
        assert (stepper.now, stepper.results().digest) == before
        assert not stepper.has_ended
        stepper.run()
        assert stepper.has_ended
        assert stepper.results().summary == recorded.summary


def test_a_what_if_shows_in_the_state_and_the_facts():
    stepper = World("hywind-40", years=1).step()
    stepper.command("fail turbine 7 major")
    assert list(stepper.state()["assets"].query("level == 0")["asset"]) == [7]
    assert list(stepper.events(kinds="failed")["asset"]) == [7]
    with pytest.raises(InputError, match="did you mean `swap`"):
        stepper.command("swop 1 2")


def test_the_state_has_named_columns_for_floaters_and_anchors():
    state = windmoor.World("showcase", years=1).step().state()
    assert {"berth", "x_m", "yaw_deg", "row"} <= set(state["steering"].columns)
    assert list(state["failed_anchors"].columns) == ["anchor"]
    assert windmoor.World("hywind-40", years=1).step().state()["steering"].empty
