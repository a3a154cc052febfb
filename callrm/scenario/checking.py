"""Deciding whether a scenario's faults stop it, or only spoil some of its runs."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from callrm import models
from callrm.errors import Cause, Fault, InputError, too_large, warn
from callrm.models.protocol import SIMULATED_COLUMNS, Problem
from callrm.reading.document import Document, dotted
from callrm.scenario.overrides import undoes
from callrm.scenario.runs import MOST_RUNS, SETTING, Run, Scenario

_ENOUGH_RUNS = 1000
"""A fault of the file itself that spoils so many first runs is taken to spoil them all."""


def check(scenario: Scenario, document: Document, every_run: bool) -> None:
    """Raises an `InputError` unless each value of each axis has at least one valid run."""
    if (count := scenario.run_count) > MOST_RUNS:
        fact = f"makes {count:,} runs, more than the limit of {MOST_RUNS:,}"
        message = too_large(f"{fact}; use fewer sweep values or cases, or split the scenario")
        raise InputError(*document.faults, Fault(document.place(("sweep",)), "", message))
    faults = document.faults
    unproven = {id(variant) for axis in scenario.axes for variant in axis.variants}
    problem, spoilt = None, dict[Fault, Run]()
    spread: Counter[Fault] = Counter()
    for tried, run in enumerate(scenario.runs(), 1):
        point = set(map(id, run.point))
        if problem and not every_run and not point & unproven:
            if not unproven:
                break
            continue
        try:
            problem = scenario.template.problem(run)
            unproven -= point
        except InputError as error:
            spread.update(error.faults)
            for fault in error.faults:
                spoilt.setdefault(fault, run)
            if tried == _ENOUGH_RUNS and max(spread.values()) == tried:
                break
    faults += _collisions(scenario, document, problem)
    if faults or unproven or not problem or (every_run and spoilt):
        faults += [
            fault if spread[fault] == tried else blame(fault, run) for fault, run in spoilt.items()
        ]
        raise InputError(*sorted(faults, key=Fault.position))
    _warn_of_overridden_axes(scenario, document)


def _warn_of_overridden_axes(scenario: Scenario, document: Document) -> None:
    """The rows of such an axis carry values that were not used."""
    layers = [scenario.template.settings, *(case.layer for case in scenario.cases)]
    for axis in scenario.axes:
        if not axis.is_key or axis.variants[0].place == SETTING:
            continue
        paths = {override.path for override in axis.variants[0].layer}
        later = (o for layer in layers for o in layer if any(undoes(o, path) for path in paths))
        if override := next(later, None):
            fact = f"is overridden by {dotted(override.path)} at {override.place}"
            message = f"{fact}, so its values are not used there; remove one of the two"
            warn(str(document.fault(("sweep", axis.name), message)))


def blame(fault: Fault, run: Run) -> Fault:
    """The fault with the run that it spoils, which its own place need not show."""
    if not run.variants:
        return fault
    elsewhere = f" at {run.case.place}" if run.case and run.case.place != fault.place else ""
    return replace(fault, message=Cause(f"{fault.message} ({run.title}{elsewhere})", fault.kind))


def _collisions(scenario: Scenario, document: Document, problem: Problem | None) -> Iterator[Fault]:
    """Labels that are named like a result's column, or like each other."""
    names = problem.names() if problem else ()
    model = models.find(scenario.template.model)
    taken = {"error", *model.result.possible_columns(names), *model.further_counts}
    suffixes = ("", *(f"_{name}" for name in names))
    taken |= {column + suffix for column in SIMULATED_COLUMNS for suffix in suffixes}
    message = "is also the name of another column of the results; rename it"
    seen = set()
    for axis in scenario.axes:
        if axis.column in seen or (axis.column in taken and not axis.is_key):
            yield document.fault(("sweep", axis.name), message)
        seen.add(axis.column)
    for case in scenario.cases[:1]:
        for column in case.labels.keys() & (taken | seen):
            yield Fault(case.place.rpartition(":")[0], column, message)
