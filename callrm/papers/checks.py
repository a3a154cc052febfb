"""Comparing computed tables with printed ones. No solver reads the figures kept here."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple, Protocol

import yaml

from callrm.models.exhibits import Chart
from callrm.models.protocol import Cell, Row


class Optimizer(Protocol):
    def __call__(self, scenario: str, overrides: Mapping[str, Any] | None = None) -> list[Row]:
        """The rows of `callrm optimize configs/papers/SCENARIO.yaml`, with `--set` overrides."""


class Check(NamedTuple):
    row: int | str
    """The printed table's row, from 1; or the name of a claim in the text."""
    column: str
    printed: Cell
    computed: Cell
    status: Literal["match", "erratum", "mismatch"]
    note: str = ""


class Erratum(NamedTuple):
    """A printed cell that is wrong, with the value that a separately written solver gives."""

    corrected: float
    tolerance: float
    reason: str


@dataclass(frozen=True)
class Reproduction:
    rows: list[Row]
    checks: list[Check]
    notes: Sequence[str] = ()
    """Sentences to print under the table."""
    chart: Chart | None = None
    shown: list[Row] | None = None
    """What to print in a terminal, if `rows` are too many or too wide."""


def printed_table(name: str) -> list[dict[str, str]]:
    with (Path(__file__).parent / "printed" / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def listed_errata(name: str) -> dict[tuple[str, str], Erratum]:
    """The errata of one reproduction, by row and column."""
    text = (Path(__file__).parent / "errata.yaml").read_text(encoding="utf-8")
    return {
        (str(row), column): Erratum(corrected, cells["tolerance"], group["reason"])
        for group in yaml.safe_load(text).get(name, [])
        for column, cells in group["cells"].items()
        for row, corrected in cells["corrected"].items()
    }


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
    """A listed cell is judged against its correction, and any other against the print."""
    try:
        value: float | str | None = float(printed)
    except ValueError:
        value = printed or None
    if erratum:
        note = f"Corrected to {erratum.corrected:.10g}. {erratum.reason}"
        agrees = _near(computed, erratum.corrected, erratum.tolerance)
        return Check(row, column, value, computed, "erratum" if agrees else "mismatch", note)
    agrees = _near(computed, value, tolerance) if isinstance(value, float) else computed == value
    note = f"Tolerance {tolerance:g}." if tolerance else ""
    return Check(row, column, value, computed, "match" if agrees else "mismatch", note)


def check_table(name: str, rows: Sequence[Row], tolerances: Mapping[str, float]) -> list[Check]:
    """Every cell of `printed/NAME.csv`. A column without a tolerance must be equal."""
    errata = listed_errata(name)
    return [
        check_cell(
            number,
            column,
            text,
            row[column],
            tolerances.get(column, 0),
            errata.get((str(number), column)),
        )
        for number, (printed, row) in enumerate(zip(printed_table(name), rows, strict=True), 1)
        for column, text in printed.items()
    ]
