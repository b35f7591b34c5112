"""The manual's Python examples, run in order in an empty folder."""

import re
from pathlib import Path

import dask_jobqueue
import distributed
import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


class SlurmOnLoopback(distributed.LocalCluster):
    """Has dask-jobqueue make the job's script from the example's options, and submits nothing."""

    def __init__(self, **options):
        assert "#SBATCH" in dask_jobqueue.slurm.SLURMJob(**options).job_script()
        super().__init__(n_workers=1, host="127.0.0.1", dashboard_address=None)

    def scale(self, n=None, jobs=None):
        return super().scale(1 if jobs else n)


@pytest.mark.filterwarnings("ignore::windmoor.WindmoorWarning")
@pytest.mark.parametrize(
    "page", [it for it in PAGES if "```python" in it.read_text()], ids=lambda it: it.name
)
def test_the_examples_run(page, site, monkeypatch):
    monkeypatch.setattr(dask_jobqueue, "SLURMCluster", SlurmOnLoopback)
    examples = re.findall(r"```python\n(.*?)```", page.read_text(), re.S)
    assert examples
    names = {}
    for example in examples:
        # A cluster's worth of runs is cut down to a few.
        exec(re.sub(r"runs=\d+_[\d_]+", "runs=3", example), names)
