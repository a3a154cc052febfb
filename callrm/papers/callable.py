"""Gallego, Kou and Phillips, "Revenue Management of Callable Products" (November 2004)."""

from collections.abc import Sequence

from callrm.models.callable import CallableProblem, CallableResult
from callrm.models.protocol import Row
from callrm.papers import layouts
from callrm.papers.checks import (
    Optimizer,
    Reproduction,
    check_cell,
    check_table,
    listed_errata,
    number,
    printed_table,
)

# Revenues are printed to 0.1. The paper's search for the recall price stops within about 0.1,
# which moves the participation and the gain by this much.
_TOLERANCES = {
    "recall_price": 0.1,
    "participation": 0.001,
    "base_revenue": 0.1,
    "expected_revenue": 0.1,
    "gain_pct": 0.015,
}


def _mean_demands(problem: CallableProblem, result: CallableResult) -> Row:
    return {
        "low_mean": problem.low.counts_at(result.low_fare).average(),
        "high_mean": problem.high.counts_at(result.high_fare).average(),
    }


def _stacked(run: Row) -> Row:
    """Returns a run with its half of the fares and markets, which two printed rows share."""
    is_first = run["case"] == "P"
    fare = "low" if is_first else "high"
    row: Row = {"fares": f"{fare} {round(number(run, f'{fare}_fare'), 2):g}"}
    for side in ("high", "low"):
        size, mean = run[f"{side}_market_size"], number(run, f"{side}_mean")
        row[f"{side}_market"] = size if is_first else f"({round(mean, 1):g})"
    return run | row


def _table(name: str, optimize: Optimizer, notes: Sequence[str]) -> Reproduction:
    """Returns the reproduction of one of the paper's three tables."""
    columns, runs = list(printed_table(name)[0]), optimize(name, _mean_demands)
    for run in runs:
        sizes = str(run["market"]).split("/")
        run |= {"high_market_size": int(sizes[0]), "low_market_size": int(sizes[1])}
    rows = [{column: run[column] for column in columns} for run in runs]
    hidden = ("low_fare", "low_market_size", "participation")
    shown = [{k: v for k, v in row.items() if k not in hidden} for row in rows]
    layout = layouts.CALLABLE_FIXED_FARES
    if name != "table1":
        layout = layouts.CALLABLE_CHOSEN_FARES._replace(rows=list(map(_stacked, runs)))
    return Reproduction(rows, check_table(name, rows, _TOLERANCES), layout, notes, shown=shown)


def table1(optimize: Optimizer) -> Reproduction:
    return _table(
        "table1", optimize, ["In row 2, a limit of 78 earns 0.03 more than the printed 77."]
    )


def table2(optimize: Optimizer) -> Reproduction:
    note = "In row 5, the printed recall price and participation contradict each other."
    return _table("table2", optimize, [note])


def table3(optimize: Optimizer) -> Reproduction:
    note = (
        "The printed callable columns are not optimal: the paper's derivative h'(q) wrongly "
        "adds the low fare. These are the true optima, which earn up to 46 more."
    )
    return _table("table3", optimize, [note])


def induction(optimize: Optimizer) -> Reproduction:
    """Reproduces the example of induced demand in section 4.4."""
    columns = (
        "case",
        "booking_limit",
        "recall_price",
        "participation",
        "expected_revenue",
        "gain_pct",
    )
    rows: list[Row] = [{column: row[column] for column in columns} for row in optimize("induction")]
    errata = listed_errata("induction")
    printed = [
        (1, "expected_revenue", "26131", 0.5),
        (2, "expected_revenue", "26154", 0.5),
        (3, "booking_limit", "69", 0),
        (3, "recall_price", "241.54", 0.1),
    ]
    checks = [
        check_cell(row, column, text, rows[row - 1][column], within, errata.get((str(row), column)))
        for row, column, text, within in printed
    ]
    note = "The paper's revenues and its optimum come from simulation; these are exact."
    return Reproduction(rows, checks, layouts.INDUCTION, [note])
