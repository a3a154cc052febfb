"""Revenue management with callable and flexible products."""

from callrm.api.examples import example
from callrm.api.histories import backtest, fit
from callrm.api.hotels import quote, today
from callrm.api.papers import reproduce
from callrm.api.plots import plot
from callrm.api.policies import compare, environment
from callrm.api.scenarios import advise, details, optimize, report, simulate
from callrm.errors import InputError, ScenarioWarning, SolveError
from callrm.version import __version__

__all__ = [
    "InputError",
    "ScenarioWarning",
    "SolveError",
    "__version__",
    "advise",
    "backtest",
    "compare",
    "details",
    "environment",
    "example",
    "fit",
    "optimize",
    "plot",
    "quote",
    "report",
    "reproduce",
    "simulate",
    "today",
]
