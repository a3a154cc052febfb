"""Gallego and Phillips, "Revenue Management of Flexible Products", M&SOM 6(4), 2004."""

from functools import partial

from callrm.models.exhibits import Chart, Mark, Series
from callrm.models.flexible import FlexibleProblem, FlexibleResult, solve
from callrm.models.protocol import Row
from callrm.papers import layouts
from callrm.papers.checks import (
    Check,
    Optimizer,
    Reproduction,
    check_cell,
    check_claim,
    check_table,
    listed_errata,
    number,
    printed_table,
)

_LIMITS = ("limit_A", "limit_B", "limit_flexible")
_DEMANDS = ("demand_A", "demand_B", "demand_flexible")
_SIMULATION_ERROR = 0.0007
"""The relative error of the printed revenues of Tables 3 and 4, which are simulated."""
_FLAT_TOP = 1.1
"""The most that printed limits may earn below the optimum and count as a tie."""
_FITTED = (
    "The paper's 444 buyers and price ranges of 186 and 168 are rounded. This uses 443.93, "
    "186.025 and 167.695, which give all its printed demands within 0.01."
)


_TERMS = (
    "350 E min(A, 47) + 330 E min(B, 36)",
    "(330 \N{MINUS SIGN} 450 P(A ≥ 47)) P(B ≥ 37)",
    "(350 \N{MINUS SIGN} 450 P(B ≥ 36)) P(A ≥ 48)",
    "(330 \N{MINUS SIGN} 450 P(A ≥ 46)) P(B ≥ 38)",
    "",
)


def table1(optimize: Optimizer) -> Reproduction:
    rows: list[Row] = []
    before = 0.0
    for run in optimize("flexible-table1"):
        revenue = number(run, "expected_revenue")
        value = revenue if run["case"] == "total" else revenue - before
        limits = {name: run[name] for name in ("high_limit_A", "high_limit_B")}
        rows.append({"term": run["case"], "value": value, **limits})
        before = revenue
    worked = [row | {"expression": text} for row, text in zip(rows, _TERMS, strict=True)]
    checks = check_table("flexible-table1", rows, {"value": 0.01})
    return Reproduction(rows, checks, layouts.OVERBOOKING._replace(rows=worked))


def table2(optimize: Optimizer) -> Reproduction:
    name = "flexible-table2"
    base = number(optimize(f"{name}-base")[0], "expected_revenue")
    rows: dict[float, Row] = {}
    for run in optimize(name):
        alpha, revenue = number(run, "flexible_fare") / 150, number(run, "expected_revenue")
        rows.setdefault(alpha, {"alpha": alpha}).update(
            {
                f"{run['control']}_revenue": revenue,
                f"{run['control']}_gain_pct": 100 * (revenue / base - 1),
                f"{run['control']}_limit": run["limit_flexible"],
            }
        )
    table = [row | {"base_revenue": base} for row in rows.values()]
    tolerances = {"static_revenue": 1, "dynamic_revenue": 1}
    checks = check_table(
        name, table, tolerances | {"static_gain_pct": 0.05, "dynamic_gain_pct": 0.05}
    )
    erratum = listed_errata(name)["note", "base_revenue"]
    checks.append(check_cell("note", "base_revenue", "29178", base, 1, erratum))
    note = "The printed base of 29,178 is too low, which moves each percentage by about 0.1."
    return Reproduction(table, checks, layouts.RISK_POOLING, [note])


def _score(
    printed: dict[str, dict[str, int]], problem: FlexibleProblem, result: FlexibleResult
) -> Row:
    """Returns what the printed limits earn, and what the paper's heuristic does."""
    limits = printed[f"{result.flexible_fare:.2f}" if result.flexible_fare else "base"]
    return {
        "revenue_at_printed_limits": solve(problem.but(policy=limits)).expected_revenue,
        "heuristic_revenue": solve(problem.but(method="heuristic")).expected_revenue,
    }


def _choice_table(name: str, optimize: Optimizer) -> Reproduction:
    printed, errata = printed_table(name), listed_errata(name)
    limits = {row["flexible_fare"]: {key: int(row[key]) for key in _LIMITS} for row in printed}
    columns = [*printed[0], "revenue_at_printed_limits", "heuristic_revenue"]
    runs = optimize(name, partial(_score, limits))
    rows = [{column: run[column] for column in columns} for run in runs]
    rows[-1]["flexible_fare"] = "base"
    checks: list[Check] = []
    for position, (cells, row) in enumerate(zip(printed, rows, strict=True), 1):
        revenue = number(row, "expected_revenue")
        loss = revenue - number(row, "revenue_at_printed_limits")
        tolerances = dict.fromkeys(_DEMANDS, 0.01) | {"gain_pct": 0.1}
        tolerances["expected_revenue"] = round(_SIMULATION_ERROR * revenue, 1)
        for column, text in cells.items():
            erratum = errata.get((str(position), column))
            check = check_cell(
                position, column, text, row[column], tolerances.get(column, 0), erratum
            )
            if (
                column in _LIMITS
                and check.status == "mismatch"
                and not erratum
                and loss <= _FLAT_TOP
            ):
                note = f"The printed limits earn {loss:.2f} less than the best."
                check = check._replace(status="tie", note=note)
            checks.append(check)
    hidden = ("demand_A", "demand_B", "heuristic_revenue")
    shown: list[Row] = [
        {k: v for k, v in row.items() if k not in hidden} | {"flexible_fare": run["case"]}
        for row, run in zip(rows, runs, strict=True)
    ]
    notes = [_FITTED, *_tie_notes(checks, rows)]
    return Reproduction(rows, checks, layouts.CHOICE, notes, shown=shown)


def _tie_notes(checks: list[Check], rows: list[Row]) -> list[str]:
    """Returns a sentence that says which printed limits are ties, if any are."""
    tied = [rows[int(check.row) - 1]["flexible_fare"] for check in checks if check.status == "tie"]
    if not tied:
        return []
    fares = [f"{fare:g}" for fare in dict.fromkeys(tied)]
    return [
        f"In all, {len(tied)} printed limits are ties: they differ from these, but earn at most "
        f"{_FLAT_TOP:g} less. Their rows have the flexible fares {', '.join(fares)}."
    ]


def table3(optimize: Optimizer) -> Reproduction:
    return _choice_table("flexible-table3", optimize)


def table4(optimize: Optimizer) -> Reproduction:
    return _choice_table("flexible-table4", optimize)


def figure2(optimize: Optimizer) -> Reproduction:
    name = "flexible-figure2"
    columns = (
        "flexible_fare",
        "expected_revenue",
        "base_revenue",
        "induced_demand",
        "cannibalized_demand",
    )
    rows: list[Row] = [
        {"information_value": run["choice_information_value"], **{c: run[c] for c in columns}}
        for run in optimize(name)
    ]
    curves: dict[float, dict[float, float]] = {}
    for row in rows:
        curve = curves.setdefault(number(row, "information_value"), {})
        curve[number(row, "flexible_fare")] = number(row, "expected_revenue")
    base = number(rows[0], "base_revenue")
    peaks = {rho: max(curve, key=curve.__getitem__) for rho, curve in curves.items()}
    chart = Chart(
        "Expected revenue by flexible fare",
        "Flexible fare ($)",
        "Expected revenue ($)",
        [
            *(
                Series(f"Information worth ${rho:g}", list(c), list(c.values()))
                for rho, c in curves.items()
            ),
            Series("No flexible product", [50, 140], [base, base]),
        ],
        [
            Mark(f"Best whole fare: ${fare:g}", fare, curves[rho][fare])
            for rho, fare in peaks.items()
        ],
    )
    shown = [row for row in rows if number(row, "flexible_fare") % 10 == 0]
    layout = layouts.FARE_CURVES._replace(rows=shown)
    return Reproduction(rows, _figure_checks(name, curves, base), layout, [_FITTED], chart, shown)


def _figure_checks(name: str, curves: dict[float, dict[float, float]], base: float) -> list[Check]:
    """Returns checks against the tables and the text, as the figure prints no numbers."""
    checks = []
    for rho, table in ((10, "flexible-table3"), (30, "flexible-table4")):
        errata = listed_errata(table)
        for position, cells in enumerate(printed_table(table)[:-1], 1):
            if revenue := curves[rho].get(float(cells["flexible_fare"])):
                point, column = f"rho {rho} at fare {cells['flexible_fare']}", "expected_revenue"
                within, erratum = (
                    round(_SIMULATION_ERROR * revenue, 1),
                    errata.get((str(position), column)),
                )
                checks.append(check_cell(point, column, cells[column], revenue, within, erratum))
    vanishes = [abs(curve[150 - rho] - base) < 0.01 for rho, curve in curves.items()]
    is_lower = [max(curves[30].values()) < max(curves[10].values())]
    return [
        *checks,
        check_claim(name, "no gain", vanishes, "The gain is 0 at a fare of 150 minus rho."),
        check_claim(name, "lower peak", is_lower, "A higher rho lowers the best revenue."),
    ]
