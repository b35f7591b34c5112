"""An agent-based discrete-event simulator of floating offshore wind farms.

>>> import windmoor
>>> results = windmoor.World("hywind-40", years=5).run(runs=10)
>>> results.metrics.loc["time_availability"]  # doctest: +SKIP

The names below are the whole of the package's stable surface.
"""

from ._audit import Stepper, events, replay, step
from ._errors import InputError, OutputError, Problem, WindmoorError, WindmoorWarning
from ._native import VERSION
from ._results import Comparison, Results, Study
from ._studies import compare, study
from ._world import World

__version__: str = VERSION
__all__ = [
    "Comparison",
    "InputError",
    "OutputError",
    "Problem",
    "Results",
    "Stepper",
    "Study",
    "WindmoorError",
    "WindmoorWarning",
    "World",
    "compare",
    "events",
    "replay",
    "step",
    "study",
]
