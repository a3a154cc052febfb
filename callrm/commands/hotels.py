"""The hotels of a source that is either the description of an export or a scenario."""

from collections.abc import Mapping
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from callrm.commands.histories import gathering_warnings
from callrm.errors import Fault, InputError, warn
from callrm.estimation.history.described import read_description
from callrm.estimation.hotel.fitting import fit_properties
from callrm.estimation.hotel.horizon import find_horizon
from callrm.estimation.hotel.stays import Stays, read_hotel_log
from callrm.models.hotel.inputs.problem import MOST_DAYS, HotelProblem
from callrm.models.protocol import Row
from callrm.output.histories.estimates import warn_about
from callrm.probability import Flags
from callrm.reading import limits
from callrm.reading.text import decode, read_bytes
from callrm.reading.yaml_reader import read_yaml
from callrm.running.adviser import input_cautions
from callrm.running.task import one_thread
from callrm.scenario.export import resolved
from callrm.scenario.loading import load

_NOT_A_HOTEL = 'must be "hotel" for this command'


class Export(NamedTuple):
    """What a hotel's export has beside its scenario."""

    stays: Stays
    is_undated: Flags
    """By stay, whether it was cancelled on a day that had to be assumed."""
    assumed_closed: set[date]


class Property(NamedTuple):
    labels: Row
    """What tells it from the source's other hotels."""
    title: str
    problem: HotelProblem
    export: Export | None

    @property
    def name(self) -> str:
        return ", ".join(map(str, self.labels.values()))


class Hotels(NamedTuple):
    properties: list[Property]
    left_out: list[Fault]
    cautions: list[str]
    inputs: dict[str, Any]
    files: list[Path]


def read_hotels(
    source: Path | Mapping[str, Any],
    overrides: Mapping[str, Any] | None,
    today: date | None,
    last: date | None = None,
    at_least: date | None = None,
) -> Hotels:
    """Returns the hotels on the morning of `today`.

    An export is forecast up to `last`, or `at_least` up to that date, or else for a year.
    """
    with gathering_warnings() as cautions, one_thread():
        if isinstance(source, Path) and _is_history(source):
            found = _fitted(source, overrides, today, last, at_least)
        else:
            found = _stated(source, {**(overrides or {}), **({"today": today} if today else {})})
    for fault in found.left_out:
        warn(str(fault))
    return found._replace(cautions=cautions)


def _is_history(source: Path) -> bool:
    if source.suffix.lower() not in (".yaml", ".yml"):
        return source.suffix.lower() != ".json"
    name = str(source)
    tree = read_yaml(decode(read_bytes(source, limits.YAML_BYTES), name), name).tree
    return isinstance(tree, dict) and "history" in tree


def _stated(source: Path | Mapping[str, Any], overrides: Mapping[str, Any]) -> Hotels:
    scenario, properties = load(source, overrides, None, True), []
    title = scenario.description or Path(scenario.template.base.name).stem
    for run in scenario.runs():
        if not isinstance(problem := scenario.template.problem(run), HotelProblem):
            raise InputError(Fault(scenario.template.base.name, "model", _NOT_A_HOTEL))
        for caution in input_cautions(problem):
            warn(caution.text)
        properties.append(Property(run.labels, title, problem, None))
    return Hotels(properties, [], [], resolved(scenario), list(scenario.files))


def _fitted(
    source: Path,
    overrides: Mapping[str, Any] | None,
    today: date | None,
    last: date | None,
    at_least: date | None,
) -> Hotels:
    described = read_description(source, overrides)
    if not described.keys.model:
        raise InputError(described.fault(("model",), _NOT_A_HOTEL))
    start, end = (day.toordinal() if day else None for day in (today, last))
    log = read_hotel_log(described, partial(find_horizon, today=start, last=end))
    start = start or log.exported + 1
    if at_least:
        end = start + min(max(at_least.toordinal() - start, 0), MOST_DAYS)
    fitted = fit_properties(log, start, end, tries_offers=False)
    warn_about(fitted.flights, log.history.words)
    properties = []
    for each in fitted.flights:
        stays, closed = log.properties[each.name], set(map(date.fromordinal, each.assumed_closed))
        labels: Row = {"flight": each.label} if len(log.properties) > 1 else {}
        export = Export(stays, log.is_undated[stays.rows], closed)
        properties.append(Property(labels, each.label, each.problem, export))
    return Hotels(properties, fitted.left_out, [], described.keys.model_dump(), described.files)
