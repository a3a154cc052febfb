"""Revenue management with callable and flexible products."""

from callrm.api import backtest, compare, details, fit, optimize, quote, report, reproduce, simulate
from callrm.errors import InputError, ScenarioWarning, SolveError
from callrm.version import __version__

__all__ = [
    "InputError",
    "ScenarioWarning",
    "SolveError",
    "__version__",
    "backtest",
    "compare",
    "details",
    "fit",
    "optimize",
    "quote",
    "report",
    "reproduce",
    "simulate",
]
