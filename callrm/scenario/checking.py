"""Deciding whether a scenario's faults stop it, or only spoil some of its runs."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from callrm import models
from callrm.errors import Answer, Fault, InputError, too_large, warn
from callrm.reading.document import Document, dotted
from callrm.scenario.overrides import undoes
from callrm.scenario.runs import MOST_RUNS, SETTING, Run, Scenario

_ENOUGH_RUNS = 1000
"""A fault of the file itself that spoils so many first runs is taken to spoil them all."""


def check(scenario: Scenario, document: Document, every_run: bool, is_repeat: bool) -> None:
    """Raises an `InputError` if a run is in doubt, or some value of an axis has no valid run.

    A run that `is_repeat` of a record has been made before, so its doubts are only warnings.
    """
    if (count := scenario.run_count) > MOST_RUNS:
        fact = f"makes {count:,} runs, more than the limit of {MOST_RUNS:,}"
        message = too_large(f"{fact}; use fewer sweep values or cases, or split the scenario")
        raise InputError(*document.faults, Fault.of(document.place(("sweep",)), "", message))
    faults = document.faults
    unproven = {id(variant) for axis in scenario.axes for variant in axis.variants}
    problem, spoilt = None, dict[Fault, Run]()
    spread: Counter[Fault] = Counter()
    doubts = {(each.place, each.key): each for each in _overridden_axes(scenario, document)}
    doubted, examined = models.find(scenario.template.model).problem.doubted_keys, set()
    for tried, run in enumerate(scenario.runs(), 1):
        point = set(map(id, run.point))
        # Runs that share the variants which set the doubted keys have the same doubts.
        setting = tuple(id(v) for v in run.variants if any(o.path[0] in doubted for o in v.layer))
        if setting in examined and not every_run and not point & unproven:
            if not (unproven or doubted):
                break
            continue
        try:
            problem = scenario.template.problem(run)
            unproven -= point
            examined.add(setting)
            for doubt in scenario.template.doubts(run):
                doubts.setdefault((doubt.place, doubt.key), doubt)
        except InputError as error:
            spread.update(error.faults)
            for fault in error.faults:
                spoilt.setdefault(fault, run)
            if tried == _ENOUGH_RUNS and max(spread.values()) == tried:
                break
    faults += _collisions(scenario, document)
    faults += () if is_repeat else doubts.values()
    if faults or unproven or not problem or (every_run and spoilt):
        faults += [
            fault if spread[fault] == tried else blame(fault, run) for fault, run in spoilt.items()
        ]
        raise InputError(*sorted(faults, key=Fault.position))
    # The key is left out, because it may name a booking and pages repeat warnings.
    for text in dict.fromkeys(doubt.message for doubt in doubts.values()):
        warn(f"the record is repeated as it was run, but {text}")


def _overridden_axes(scenario: Scenario, document: Document) -> Iterator[Fault]:
    """Yields a doubt for each axis that every case overrides, and warns of the others."""
    layers = [scenario.template.settings, *(case.layer for case in scenario.cases)]
    for axis in scenario.axes:
        if not axis.is_key or axis.variants[0].place == SETTING:
            continue
        paths = {override.path for override in axis.variants[0].layer}
        later = [[o for o in layer if any(undoes(o, path) for path in paths)] for layer in layers]
        if not (override := next((own[0] for own in later if own), None)):
            continue
        fact = f"is overridden by {dotted(override.path)} at {override.place}"
        if later[0] or not all(later[1:]):
            message = f"{fact}, so its values are not used there; remove one of the two"
            warn(str(document.fault(("sweep", axis.name), message)))
            continue
        values = json.dumps([variant.layer[0].value for variant in axis.variants if variant.layer])
        answers = (
            Answer("the cases are right, remove the axis", f"--set 'sweep.{axis.name}=null'"),
            Answer("the sweep is right", f"--set 'sweep.{axis.name}={values}'"),
        )
        message = f"every case overrides the sweep of {axis.name}, so no run uses its values"
        yield replace(document.fault(("sweep", axis.name), message), answers=answers)


def blame(fault: Fault, run: Run) -> Fault:
    """Returns the fault with the run that it spoils named in its message."""
    if not run.variants:
        return fault
    elsewhere = f" at {run.case.place}" if run.case and run.case.place != fault.place else ""
    return replace(fault, message=f"{fault.message} ({run.title()}{elsewhere})")


def _collisions(scenario: Scenario, document: Document) -> Iterator[Fault]:
    """Yields a fault for each label that is named like another, or like the column `error`."""
    message = "is also the name of another column of the results; rename it"
    seen = {"error"}
    for axis in scenario.axes:
        if axis.column in seen:
            yield document.fault(("sweep", axis.name), message)
        seen.add(axis.column)
    for case in scenario.cases[:1]:
        for column in case.labels.keys() & seen:
            yield Fault(case.place.rpartition(":")[0], column, message)
