"""The hotels of a source that is either the description of an export or a scenario."""

from collections.abc import Mapping
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from callrm.commands.histories import gathering_warnings
from callrm.errors import Fault, InputError, warn
from callrm.estimation.history.description import read_description
from callrm.estimation.hotel.fitting import fit_properties
from callrm.estimation.hotel.horizon import USUAL_DAYS, find_horizon
from callrm.estimation.hotel.stays import read_hotel_log
from callrm.models.hotel.inputs.problem import MOST_DAYS, HotelProblem
from callrm.models.protocol import Row
from callrm.output.histories.estimates import warn_about
from callrm.reading import limits
from callrm.reading.text import decode, read_bytes
from callrm.reading.yaml_reader import read_yaml
from callrm.running.task import one_thread
from callrm.scenario.loading import load

Hotels = list[tuple[Row, HotelProblem]]
"""Each with the labels that tell it from the others."""
_NOT_A_HOTEL = 'must be "hotel" for this command'


def read_hotels(
    source: Path | Mapping[str, Any],
    overrides: Mapping[str, Any] | None,
    today: date | None,
    last: date,
) -> Hotels:
    """Returns the hotels on the morning of `today`. An export is forecast at least up to `last`."""
    if isinstance(source, Path) and _is_history(source):
        return _fitted(source, overrides, today, last)
    scenario = load(
        source, {**(overrides or {}), **({"today": today} if today else {})}, None, True
    )
    hotels = []
    for run in scenario.runs():
        if not isinstance(problem := scenario.template.problem(run), HotelProblem):
            raise InputError(Fault(scenario.template.base.name, "model", _NOT_A_HOTEL))
        hotels.append((run.labels, problem))
    return hotels


def _is_history(source: Path) -> bool:
    if source.suffix.lower() not in (".yaml", ".yml"):
        return source.suffix.lower() != ".json"
    name = str(source)
    tree = read_yaml(decode(read_bytes(source, limits.YAML_BYTES), name), name).tree
    return isinstance(tree, dict) and "history" in tree


def _fitted(
    source: Path, overrides: Mapping[str, Any] | None, today: date | None, last: date
) -> Hotels:
    described, start = read_description(source, overrides), today.toordinal() if today else None
    if not described.keys.model:
        raise InputError(described.fault(("model",), _NOT_A_HOTEL))
    with gathering_warnings(), one_thread():
        log = read_hotel_log(described, partial(find_horizon, today=start, last=None))
        start = start or log.exported + 1
        days = min(last.toordinal() - start, MOST_DAYS)
        fitted = fit_properties(log, start, start + days if days > USUAL_DAYS else None)
        warn_about(fitted.flights, log.history.words)
    for fault in fitted.left_out:
        warn(str(fault))
    are_many = len(log.properties) > 1
    return [
        ({"flight": e.label} if are_many else {}, HotelProblem(**e.keys)) for e in fitted.flights
    ]
