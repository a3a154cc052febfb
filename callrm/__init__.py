"""Exact revenue management with callable and flexible products."""

from callrm.api import optimize, simulate
from callrm.errors import InputError, ScenarioWarning, SolveError

__version__ = "0.1.0"
__all__ = ["InputError", "ScenarioWarning", "SolveError", "__version__", "optimize", "simulate"]
