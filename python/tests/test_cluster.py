"""Two worker processes on loopback, in a folder that has none of the client's files."""

import os
import signal
import threading
import time
from pathlib import Path

import pytest
import windmoor
from distributed import Client, LocalCluster, get_task_stream
from windmoor import World

pytestmark = pytest.mark.filterwarnings("ignore::windmoor.WindmoorWarning")

STUDY = """(version: 1, world: "farm.ron", runs: 40, factors: {"swaps.tugs": (levels: [1, 2, 3])},
    baseline: ["swaps.trigger=Never", "swaps.tugs=1"])"""
FARM = """(version: 1, extends: "hywind-40", years: 10, end_of_life: (strategy: Replace),
    layout: File("layout.csv"),
    weather: (files: ["site.csv"], missing_waves: Climate))"""


@pytest.fixture
def client(tmp_path_factory):
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        client.run(os.chdir, tmp_path_factory.mktemp("elsewhere"))
        yield client


@pytest.fixture
def files(site):
    berths = (f"{x * 900},{y * 900}\n" for x in range(6) for y in range(5))
    Path("layout.csv").write_text("x_m,y_m\n" + "".join(berths))
    Path("farm.ron").write_text(FARM)
    Path("study.ron").write_text(STUDY)


def assert_same_files(ours, theirs):
    names = sorted(path.name for path in Path(ours).iterdir())
    assert names == sorted(path.name for path in Path(theirs).iterdir()) and "runs.csv" in names
    for name in names:
        assert Path(ours, name).read_bytes() == Path(theirs, name).read_bytes(), name


def test_ensembles_and_comparisons_are_the_same_as_here(client, files):
    for world in (World("farm.ron", years=2), World("north-sea-5"), World("hywind-40", years=2)):
        world.run(runs=5, out="here")
        world.run(runs=5, out="there", client=client)
        assert_same_files("here", "there")
    other = world.replace({"swaps.tugs": 2})
    there = windmoor.compare(world, other, runs=3, client=client)
    assert there.summary == windmoor.compare(world, other, runs=3).summary


def test_a_study_sends_each_world_and_its_weather_once(client, files):
    with get_task_stream(client) as stream:
        windmoor.study("study.ron", runs=4, client=client)
    done = [task["key"].split("-")[0] for task in stream.data]
    assert (done.count("parcel"), done.count("simulate")) == (4 + 1, 4 * 4)


def test_a_study_is_the_same_when_a_worker_is_killed_half_way(client, files):
    victim, runs_at_death = min(client.run(os.getpid).values()), []

    def kill_half_way():
        journal = Path("there/journal.jsonl")
        while not journal.exists() or journal.read_bytes().count(b"\n") < 80:
            time.sleep(0.001)
        os.kill(victim, signal.SIGKILL)
        runs_at_death.append(journal.read_bytes().count(b"\n"))

    threading.Thread(target=kill_half_way, daemon=True).start()
    windmoor.study("study.ron", years=40, out="there", client=client)
    assert 80 <= runs_at_death[0] < 160
    windmoor.study("study.ron", years=40, out="here")
    assert_same_files("here", "there")


def test_ctrl_c_leaves_the_cluster_free(client):
    world = World("hywind-40")

    def interrupt_once_busy():
        while len(client.cluster.scheduler.tasks) < 3:
            time.sleep(0.01)
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=interrupt_once_busy, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        world.run(runs=5_000, client=client)
    assert world.run(client=client).digest == world.run().digest
    for _ in range(600):
        if not client.cluster.scheduler.tasks:
            return
        time.sleep(0.05)
    pytest.fail("the scheduler still has tasks")


def test_tables_can_be_had_after_the_cluster_has_gone(client):
    results = World("hywind-40", years=1).run(runs=2, client=client)
    client.close()
    with pytest.warns(windmoor.WindmoorWarning, match="repeated here"):
        assert list(results.tables["years"]["seed"]) == [1, 2]


def test_what_a_cluster_cannot_do_is_refused(client):
    for options in ({"record": "logs"}, {"threads": 2}):
        with pytest.raises(windmoor.InputError):
            World("hywind-40").run(client=client, **options)
