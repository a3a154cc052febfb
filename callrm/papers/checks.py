"""Comparing computed tables with printed ones. No solver reads the figures kept here."""

import csv
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple, Protocol

import yaml

from callrm.models.exhibits import Chart
from callrm.models.protocol import Cell, Row
from callrm.papers.layouts import Layout


class Optimizer(Protocol):
    def __call__(
        self, scenario: str, inspect: Callable[[Any, Any], Row] | None = None
    ) -> list[Row]:
        """The rows of `callrm optimize configs/papers/SCENARIO.yaml`, and `inspect`'s columns."""


class Check(NamedTuple):
    """One printed figure or claim, beside what callrm computes for it."""

    row: int | str
    """The printed table's row, from 1; or the name of a claim in the text."""
    column: str
    printed: Cell
    computed: Cell
    status: Literal["match", "tie", "erratum", "mismatch"]
    """A tie is a printed decision that differs from the best one, but earns almost as much."""
    note: str = ""


class Erratum(NamedTuple):
    """A printed cell that is wrong, with the value that a separately written solver gives."""

    corrected: float
    tolerance: float
    reason: str


@dataclass(frozen=True)
class Reproduction:
    """A table as callrm computes it, with its checks against the printed one."""

    rows: list[Row]
    checks: list[Check]
    layout: Layout
    notes: Sequence[str] = ()
    """Sentences to print under the table."""
    chart: Chart | None = None
    shown: list[Row] | None = None
    """What to print in a terminal, if `rows` are too many or too wide."""


def printed_table(name: str) -> list[dict[str, str]]:
    with (Path(__file__).parent / "printed" / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@cache
def listed_errata(name: str) -> dict[tuple[str, str], Erratum]:
    """Returns the errata of one reproduction, by row and column."""
    text = (Path(__file__).parent / "errata.yaml").read_text(encoding="utf-8")
    return {
        (str(row), column): Erratum(corrected, cells["tolerance"], group["reason"])
        for group in yaml.safe_load(text).get(name, [])
        for column, cells in group["cells"].items()
        for row, corrected in cells["corrected"].items()
    }


def check_claim(name: str, claim: str, holds: Sequence[bool], text: str) -> Check:
    """Returns the check of a claim that the paper makes for all of several cases."""
    erratum = listed_errata(name).get((claim, "holds"))
    check = check_cell(claim, "holds", str(len(holds)), sum(holds), 0, erratum)
    return check._replace(
        note=f"{text} Holds in {sum(holds)} of {len(holds)}. {check.note}".strip()
    )


def _near(computed: Cell, target: float, tolerance: float) -> bool:
    return isinstance(computed, int | float) and abs(computed - target) <= tolerance + 1e-9


def check_cell(
    row: int | str,
    column: str,
    printed: str,
    computed: Cell,
    tolerance: float,
    erratum: Erratum | None = None,
) -> Check:
    """Returns the check of a figure against its erratum if it has one, else the print."""
    try:
        value: float | str | None = int(printed) if printed.isdigit() else float(printed)
    except ValueError:
        value = printed or None
    if erratum:
        note = f"Corrected to {erratum.corrected:.10g}. {erratum.reason}"
        agrees = _near(computed, erratum.corrected, erratum.tolerance)
        return Check(row, column, value, computed, "erratum" if agrees else "mismatch", note)
    agrees = (
        _near(computed, value, tolerance) if isinstance(value, int | float) else computed == value
    )
    note = f"Tolerance {tolerance:g}." if tolerance else ""
    return Check(row, column, value, computed, "match" if agrees else "mismatch", note)


def number(row: Row, column: str) -> float:
    value = row[column]
    assert isinstance(value, int | float), f"{column} is not a number"
    return value


def check_table(name: str, rows: Sequence[Row], tolerances: Mapping[str, float]) -> list[Check]:
    """Returns a check for each cell of `printed/NAME.csv`. The default tolerance is 0."""
    errata = listed_errata(name)
    return [
        check_cell(
            position,
            column,
            text,
            row[column],
            tolerances.get(column, 0),
            errata.get((str(position), column)),
        )
        for position, (printed, row) in enumerate(zip(printed_table(name), rows, strict=True), 1)
        for column, text in printed.items()
    ]
