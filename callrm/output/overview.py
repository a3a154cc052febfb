"""The default view of a batch."""

from callrm import models
from callrm.models.protocol import Problem, Row
from callrm.output import terminal
from callrm.output.cells import readable
from callrm.running.outcomes import Batch
from callrm.scenario.runs import Scenario

_SIMULATED = ("expected_revenue", "mean_revenue", "std_error", "mean_gain", "loss_probability")


def first_problem(scenario: Scenario, batch: Batch) -> Problem:
    """That of the first run that succeeded."""
    solved = (
        run for run, row in zip(scenario.runs(), batch.rows, strict=True) if not row.get("error")
    )
    return scenario.template.problem(next(solved))


def main_columns(scenario: Scenario, batch: Batch) -> list[str]:
    model = models.find(scenario.template.model)
    fields = (*_SIMULATED, *model.decisions) if "samples" in batch.rows[0] else model.headline
    return terminal.matching(batch.rows[0], fields, batch.names)


def overview(scenario: Scenario, batch: Batch, most_rows: int | None) -> str:
    labels, rows = scenario.label_columns, batch.rows
    if batch.result:
        problem = first_problem(scenario, batch)
        if "samples" in rows[0]:
            return terminal.summary(rows[0], simulation_verdicts(rows[0], problem), labels)
        advice = models.find(scenario.template.model).advice(problem, batch.result)
        return terminal.summary(rows[0], advice, labels)
    table = terminal.fitted(rows[:most_rows], labels, main_columns(scenario, batch))
    if most_rows and len(rows) > most_rows:
        table += f"... and {len(rows) - most_rows:,} more rows in the file\n"
    return table


def simulation_verdicts(row: Row, problem: Problem) -> list[str]:
    """For each seller, how near the simulated mean came to the exact value."""
    verdicts = []
    for name in ("", *problem.names()):
        suffix = f"_{name}" if name else ""
        exact, mean, error = (row.get(column + suffix) for column in _SIMULATED[:3])
        if isinstance(exact, float) and isinstance(mean, float) and isinstance(error, float):
            gap = f", {abs(mean - exact) / error:.1f} standard errors away" if error > 1e-9 else ""
            verdicts.append(
                f"The simulated mean{f' of {name}' if name else ''} is {readable('', mean)} "
                f"against the exact {readable('', exact)}{gap}."
            )
    return verdicts
