"""The uncertain inputs of a problem, and what its policy gains if one of them is wrong."""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

from callrm.models.exhibits import capitalized
from callrm.probability.moments import Mean
from callrm.schema import Section
from callrm.schema.distributions import Demand, Price

Gains = dict[str, float]
"""The gain by seller ("" for a single one), and that of a fare cut under `THE_CUT`."""
THE_CUT = "the fare cut"

Path = tuple[str, ...]
"""Keys and names, of which `*` stands for every name."""
_P = TypeVar("_P", bound=Section)


class Forecast(NamedTuple):
    """One uncertain input, with what the chosen policy gains if it is wrong."""

    name: str
    paths: list[Path]
    """The keys that it covers."""
    gains: Callable[[float], Gains]
    """The gains when the truth is a factor times the forecast, or revenues without a base."""
    error: Callable[[], float] = float
    """The standard error of those gains, where they are simulated."""


def simulated_forecast(
    name: str,
    paths: list[Path],
    wrong: Callable[[float], Mean],
    right: Callable[[], Mean],
    gain: float,
) -> Forecast:
    """Returns the forecast whose errors change the result's `gain` as they change a simulated one.

    All forecasts share the cached simulation in which they are `right`.
    """

    def gains(factor: float) -> Gains:
        return {"": gain if factor == 1 else gain + (wrong(factor).value - right().value).item()}

    return Forecast(name, paths, gains, lambda: 2**0.5 * right().error.item())


def changed(value: Any, path: Path, change: Callable[[Any], Any]) -> Any:
    """Returns an unvalidated copy with `change` applied to any value at the path."""
    if value is None or not path:
        return None if value is None else change(value)
    step, rest = path[0], path[1:]
    if isinstance(value, Section):
        return value.model_copy(update={step: changed(getattr(value, step), rest, change)})
    if isinstance(value, dict):
        return {k: changed(v, rest, change) if step in ("*", k) else v for k, v in value.items()}
    return tuple(changed(v, rest, change) if step in ("*", v.name) else v for v in value)


def setting(path: Path, value: Any) -> Callable[[Any], Any]:
    """Returns a function that copies a problem with this value at the path."""
    return lambda problem: changed(problem, path, lambda _: value)


class Errors(Generic[_P]):
    """Makes the forecasts of a problem, given the `score` of its policy under any true problem."""

    def __init__(self, problem: _P, score: Callable[[_P], Gains]) -> None:
        self._problem, self._score = problem, score

    def of(self, name: str, paths: list[Path], vary: Callable[[Any, float], Any]) -> list[Forecast]:
        """Returns a forecast that `vary` changes at the paths, or none if that changes nothing."""

        def truth(factor: float) -> _P:
            problem = self._problem
            for path in paths:
                problem = changed(problem, path, lambda value: vary(value, factor))
            return problem

        if all(vars(truth(factor)) == vars(self._problem) for factor in (0.5, 2.0)):
            return []
        return [Forecast(name, paths, lambda factor: self._score(truth(factor)))]

    def number(self, name: str, *paths: Path, most: float = float("inf")) -> list[Forecast]:
        """Returns the forecast of a number that the factor multiplies, up to `most`."""
        return self.of(name, [*paths], lambda value, factor: min(value * factor, most))

    def correlation(self, name: str, path: Path, least: float = -1.0) -> list[Forecast]:
        """Returns the forecast of a correlation, which stays between `least` and 1."""
        return self.of(name, [path], lambda value, factor: min(max(value * factor, least), 1.0))

    def share(self, name: str, *paths: Path) -> list[Forecast]:
        """Returns the forecast of a share, which stays at most 1."""
        return self.number(name, *paths, most=1.0)

    def demand(self, name: str, *paths: Path, spread: bool = True) -> list[Forecast]:
        """Returns the forecasts of a demand's mean and, if asked, of its spread."""
        level = self.of(capitalized(name), [*paths], Demand.scaled)
        return level + self.of(f"Spread of {name}", [*paths], Demand.widened) * spread

    def prices(self, name: str, *paths: Path) -> list[Forecast]:
        """Returns the forecasts of the level and the spread of reservation prices."""
        level = self.of(capitalized(name), [*paths], Price.scaled)
        return level + self.of(f"Spread of {name}", [*paths], Price.widened)
