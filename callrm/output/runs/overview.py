"""The default view of a batch."""

import math
from collections.abc import Iterable

from callrm import models
from callrm.models.protocol import Row
from callrm.output.formats import terminal
from callrm.output.formats.cells import readable
from callrm.output.formats.selection import Selection
from callrm.output.formats.tables import render
from callrm.output.runs.uncertainty import error_column
from callrm.running.outcomes import Batch
from callrm.scenario.runs import Scenario

_SIMULATED = ("expected_revenue", "mean_revenue", "std_error", "mean_gain", "loss_probability")
_VITAL = ("gain", "gain_error", "mean_revenue", "std_error")
"""The last columns, with the decisions, to leave a table that is too wide."""


def main_columns(scenario: Scenario, batch: Batch) -> list[str]:
    """Returns the columns that a table in the terminal shows if it has room."""
    model = models.find(scenario.template.model)
    is_simulated = scenario.column("samples") in batch.rows[0]
    fields = (*_SIMULATED, *model.decisions) if is_simulated else model.headline
    return _columns(scenario, batch, fields)


def rendered(scenario: Scenario, batch: Batch, form: str, chosen: Selection | None) -> str | bytes:
    """Returns a batch in a file's format. Unless columns are chosen, LaTeX has the main ones."""
    rows = batch.rows
    if form == "latex" and not chosen:
        columns = [*scenario.label_columns, *_typeset_columns(scenario, batch), "error"]
        rows = [{column: row[column] for column in columns if column in row} for row in rows]
    return render(rows, form, scenario.label_columns, chosen)


def _typeset_columns(scenario: Scenario, batch: Batch) -> list[str]:
    """Returns the main results, each followed by its standard error if it is simulated."""
    results, main = scenario.results_in(batch.rows[0]), main_columns(scenario, batch)
    names = {scenario.column(name): name for name in results}
    errors = {column: error_column(names[column], results) for column in main}
    columns = []
    for column, error in errors.items():
        if names[column] not in errors.values():
            columns.append(column)
        if error and any(row[scenario.column(error)] for row in batch.rows):
            columns.append(scenario.column(error))
    return columns


def _columns(scenario: Scenario, batch: Batch, fields: Iterable[str]) -> list[str]:
    """Returns the columns of a batch's rows that hold these fields of the result."""
    names = terminal.matching(scenario.results_in(batch.rows[0]), fields, batch.names)
    return list(map(scenario.column, names))


def overview(
    scenario: Scenario,
    batch: Batch,
    advice: list[str] | None,
    most_rows: int | None,
    chosen: Selection | None,
) -> str:
    """Returns the default text for a batch: a summary of one run, or a table of several."""
    labels, rows = scenario.label_columns, batch.rows
    if batch.result:
        sentences = advice or simulation_verdicts(scenario.results_in(rows[0]), batch.names)
        return terminal.summary(rows[0], sentences, labels, chosen)
    if chosen:
        table = str(render(rows[:most_rows], "table", labels, chosen))
    else:
        model = models.find(scenario.template.model)
        results = _columns(scenario, batch, _VITAL)
        vital = [column for column in results if any(row[column] for row in rows)]
        vital += _columns(scenario, batch, (*model.decisions, *model.repeated))
        remedy = "Choose with --columns, or see all with --format csv."
        wanted = main_columns(scenario, batch)
        table = terminal.fit_table(rows[:most_rows], labels, wanted, vital, remedy)
    if most_rows and len(rows) > most_rows:
        table += f"... and {len(rows) - most_rows:,} more rows in the file\n"
    return table


def simulation_verdicts(row: Row, names: Iterable[str]) -> list[str]:
    """Returns a sentence for each seller on how near the simulation came to the expectation."""
    verdicts = []
    for name in ("", *names):
        suffix = f"_{name}" if name else ""
        exact, mean, error = (row.get(column + suffix) for column in _SIMULATED[:3])
        if isinstance(exact, float) and isinstance(mean, float) and isinstance(error, float):
            estimated = float(row.get("revenue_error") or 0)
            apart = math.hypot(error, estimated)
            gap = f", {abs(mean - exact) / apart:.1f} standard errors away" if apart > 1e-9 else ""
            verdicts.append(
                f"The simulated mean{f' of {name}' if name else ''} is "
                f"{readable('', mean)} against "
                f"the {'estimated' if estimated else 'exact'} {readable('', exact)}{gap}."
            )
    return verdicts
