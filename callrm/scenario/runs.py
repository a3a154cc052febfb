"""A scenario as a list of runs, and a run as a model's problem."""

import math
import operator
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from callrm import models
from callrm.errors import Cause, Fault, InputError
from callrm.reading.document import Document, KeyPath, dotted
from callrm.scenario import keys
from callrm.scenario.overrides import Layer, apply
from callrm.schema import shapes
from callrm.schema.section import cause_of
from callrm.words import AIRLINE, Words

if TYPE_CHECKING:
    from callrm.models.protocol import Problem, Row


MOST_RUNS = 200_000
SETTING = "--set"


def result_column(name: str, labels: Collection[str]) -> str:
    """Returns the column for a result: its name, with `result_` in front if a label has that."""
    while name in labels:
        name = f"result_{name}"
    return name


class Variant(NamedTuple):
    """One value of an axis, or one case."""

    labels: "Row"
    layer: Layer
    place: str
    faults: tuple[Fault, ...] = ()
    """The faults that spoil this variant alone, such as a cell that cannot be read."""


class Axis(NamedTuple):
    """One dimension of a sweep."""

    name: str
    column: str
    variants: list[Variant]
    is_key: bool
    """Whether the name is a dotted key, rather than a name for labelled overrides."""


class Run(NamedTuple):
    """One combination of a value on each axis and a case."""

    point: tuple[Variant, ...]
    """The run's value on each axis."""
    case: Variant | None

    @property
    def variants(self) -> tuple[Variant, ...]:
        return (*self.point, self.case) if self.case else self.point

    @property
    def labels(self) -> "Row":
        return {name: label for variant in self.variants for name, label in variant.labels.items()}

    def title(self, words: Words = AIRLINE) -> str:
        """Returns the run's labels for a sentence, as in "flight A, capacity 90"."""
        return ", ".join(f"{words.label(name)} {label}" for name, label in self.labels.items())


@dataclass(frozen=True)
class Template:
    """The part of a scenario that all runs share. It is small enough to send to workers."""

    model: str
    base: Document
    settings: Layer
    sheets: Layer = ()
    """The parts of the base that came from spreadsheets, for placing their faults."""
    words: Words = AIRLINE
    _latest: "list[tuple[Run, Problem]]" = field(default_factory=list, repr=False, compare=False)
    """The run that was validated last. A single run is asked for by several steps in turn."""

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_latest": []}

    def _layers(self, run: Run) -> list[Layer]:
        """Returns a run's overrides in the order in which they apply."""
        # A setting that replaced an axis belongs to a variant, but still has the last word.
        layers = [variant.layer for variant in run.variants]
        replaced = tuple(o for layer in layers for o in layer if o.place == SETTING)
        return [*layers, replaced + self.settings]

    def tree(self, run: Run) -> dict[str, Any]:
        """Returns a run's keys and values, with all its overrides applied."""
        tree: dict[str, Any] = reduce(apply, self._layers(run), self.base.tree)
        return tree

    def problem(self, run: Run) -> "Problem":
        """The validated problem, or an `InputError` whose faults say where they were written."""
        if faults := [fault for variant in run.variants for fault in variant.faults]:
            raise InputError(*faults)
        for known, kept in self._latest[:]:
            if known.case is run.case and all(map(operator.is_, known.point, run.point)):
                return kept
        tree = self.tree(run)
        try:
            problem: Problem = models.find(self.model).problem.model_validate(tree)
        except ValidationError as error:
            faults = [self._fault(run, tree, e["loc"], _cause(e)) for e in error.errors()]
            raise InputError(*sorted(faults, key=Fault.position)) from None
        problem = problem.in_words(self.words)
        self._latest[:] = [(run, problem)]
        return problem

    def doubts(self, run: Run) -> list[Fault]:
        """Returns the doubts about a valid run, each at the place where its key was written."""
        return [
            replace(self._fault(run, self.tree(run), path, Cause(message)), answers=answers)
            for path, message, answers in self.problem(run).doubts()
        ]

    def _fault(self, run: Run, tree: Any, path: KeyPath, cause: Cause) -> Fault:
        """Returns a fault of a run's key, placed where its value was last written."""
        named = _by_name(tree, path)
        for layer in reversed([self.sheets, *self._layers(run)]):
            for override in reversed(layer):
                if all(a == b for a, b in zip(override.path, named, strict=False)):
                    cause = replace(cause, message=cause.message + override.hint)
                    return Fault.of(override.place_of(named), dotted(named), cause)
        written = path if path in self.base.lines else _by_position(self.base.tree, named)
        return Fault.of(self.base.place(written), dotted(named), cause)


def _cause(detail: ErrorDetails) -> Cause:
    """Returns the cause of a validation error, which a rule may have raised as it computed."""
    raised = detail.get("ctx", {}).get("error")
    return Cause(str(raised)) if isinstance(raised, InputError) else cause_of(detail)


def _by_name(tree: Any, path: KeyPath) -> KeyPath:
    """Returns the path with each named list item called by its name."""
    if not path:
        return ()
    try:
        below = tree[path[0]]
    except (LookupError, TypeError):
        return path
    is_named = isinstance(tree, list) and isinstance(below, dict) and "name" in below
    return (str(below["name"]) if is_named else path[0], *_by_name(below, path[1:]))


def _by_position(tree: Any, path: KeyPath) -> KeyPath:
    """Returns a path with each named list item called by its index, as far as it exists."""
    if path and isinstance(tree, list):
        for position, item in enumerate(tree):
            if _by_name(tree, (position,))[0] == path[0]:
                return (position, *_by_position(item, path[1:]))
    if path and isinstance(tree, dict) and path[0] in tree:
        return (path[0], *_by_position(tree[path[0]], path[1:]))
    return ()


@dataclass(frozen=True)
class Scenario:
    """A loaded scenario: what its runs share, and the axes and cases that vary it."""

    template: Template
    description: str
    axes: list[Axis]
    cases: list[Variant]
    files: list[Path]
    """The files that the scenario was read from."""
    cautions: list[str]
    """The warnings that the scenario carries, and those that were issued in reading it."""

    @property
    def words(self) -> Words:
        """The nouns in which the scenario's advice and its page are written."""
        return self.template.words

    @property
    def run_count(self) -> int:
        """The number of runs. Unlike `len`, this does not overflow on a vast sweep."""
        return math.prod(len(axis.variants) for axis in self.axes) * max(len(self.cases), 1)

    def __len__(self) -> int:
        return self.run_count

    def runs(self) -> Iterator[Run]:
        """Yields every run. The first axis varies slowest, and the case fastest."""
        cases: list[Variant | None] = [*self.cases] or [None]
        for point in product(*(axis.variants for axis in self.axes)):
            for case in cases:
                yield Run(point, case)

    def names(self) -> list[str]:
        """Returns the names of the flights, classes or airlines, which end some columns."""
        fields = shapes.fields(models.find(self.template.model).problem)
        collections = [key for key, kind in fields.items() if keys.is_collection(kind)]
        if not collections:
            return []
        names, seen = dict[str, None](), set()
        for run in self.runs():
            tree = self.template.tree(run)
            written = tuple(tuple(keys.children(tree.get(key))) for key in collections)
            if written not in seen:
                with suppress(InputError):
                    names |= dict.fromkeys(self.template.problem(run).names())
                    seen.add(written)
        return list(names)

    @property
    def label_columns(self) -> list[str]:
        return list(next(self.runs()).labels)

    @cached_property
    def user_labels(self) -> frozenset[str]:
        """The label columns, which no result may overwrite.

        A key that is swept over numbers is not among them, since its result only repeats them.
        """
        repeated = {
            axis.column
            for axis in self.axes
            if axis.is_key
            and not all(isinstance(v.labels[axis.column], str) for v in axis.variants)
        }
        return frozenset(self.label_columns) - repeated

    def column(self, name: str) -> str:
        """Returns the column of this scenario's rows that holds the result `name`."""
        return result_column(name, self.user_labels)

    def results_in(self, row: "Row") -> "Row":
        """Returns a row without the user's labels, and with each result under its own name."""
        results = {name: cell for name, cell in row.items() if name not in self.user_labels}
        for label in sorted(self.user_labels, key=len):
            if self.column(label) in results:
                results[label] = results.pop(self.column(label))
        return results
