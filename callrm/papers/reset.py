"""A thesis summary on continuous-time seat control with up-down resets."""

from callrm.models.protocol import Row
from callrm.papers import layouts
from callrm.papers.checks import Optimizer, Reproduction, check_table, number

# Revenues are printed to a cent, but come from a coarser integration than that.
_TOLERANCES = {
    "expected_revenue": 0.02,
    "gain_pct": 0.005,
    "flight_spill_pct": 0.05,
    "passenger_spill_pct": 0.05,
}
_READINGS = (
    "The first columns treat demand before and after the reset as independent, as the paper's "
    "tables do. The correlated columns follow the Brownian model that the paper states."
)


def _measures(run: Row, gain_pct: float | None, prefix: str = "") -> Row:
    """Returns a run's figures as the paper prints them, or with a `prefix` its baseline's."""
    return {
        "booking_limit": run[f"{prefix}booking_limit"],
        "expected_revenue": run["base_revenue" if prefix else "expected_revenue"],
        "gain_pct": gain_pct,
        "flight_spill_pct": 100 * number(run, f"{prefix}flight_spill"),
        "passenger_spill_pct": 100 * number(run, f"{prefix}passenger_spill"),
    }


def _with_both_readings(
    name: str, entries: list[tuple[Row, str, Row]], layout: layouts.Layout, note: str
) -> Reproduction:
    """Returns a table with both readings of the periods, from runs, variants and measures."""
    table: dict[tuple[str, str], Row] = {}
    for run, variant, measures in entries:
        row = table.setdefault(
            (str(run["case"]), variant), {"case": run["case"], "variant": variant}
        )
        prefix = "correlated_" if run["periods"] == "correlated" else ""
        row |= {prefix + column: value for column, value in measures.items()}
    rows = list(table.values())
    shown = [{k: v for k, v in row.items() if "spill" not in k} for row in rows]
    return Reproduction(
        rows, check_table(name, rows, _TOLERANCES), layout, [_READINGS, note], shown=shown
    )


def table1(optimize: Optimizer) -> Reproduction:
    entries = []
    for run in optimize("reset-table1"):
        entries.append((run, "C", _measures(run, None, "base_")))
        entries.append((run, "R", _measures(run, number(run, "gain_pct"))))
    note = (
        "The paper's rows without a reset (C) have correlated periods and its rows with one (R) "
        "have independent periods, so much of its gain is not due to the reset."
    )
    return _with_both_readings("reset-table1", entries, layouts.FREE_RESETS, note)


def table2(optimize: Optimizer) -> Reproduction:
    """Returns the paper's Table 2, for independent and for correlated periods, with its checks."""
    runs, entries = optimize("reset-table2"), []
    for before, run in zip([runs[0], *runs], runs, strict=False):
        # The gain is that of callable recalls over compensated ones.
        ratio = number(run, "expected_revenue") / number(before, "expected_revenue")
        gain = 100 * (ratio - 1) if run["variant"] == "CL" else None
        entries.append((run, str(run["variant"]), _measures(run, gain)))
    note = (
        "The recall price equals the compensation, so callable recalls (CL) cost almost as much as "
        "compensated ones (CN). In case D3 the paper prints more revenue for CL than for free "
        "recalls (R), which is impossible."
    )
    return _with_both_readings("reset-table2", entries, layouts.PAID_RESETS, note)
