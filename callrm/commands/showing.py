"""A batch for the terminal."""

from callrm import models
from callrm.errors import listed, warn
from callrm.models.protocol import SIMULATED_COLUMNS
from callrm.output.formats.selection import Selection
from callrm.output.formats.terminal import matching
from callrm.output.runs.overview import overview, rendered
from callrm.running.outcomes import Batch
from callrm.running.task import one_thread
from callrm.scenario.runs import Scenario


def possible_columns(scenario: Scenario, is_simulated: bool) -> list[str]:
    """Returns every column that the rows may have, without computing any of them."""
    model, names = models.find(scenario.template.model), scenario.names()
    solved = model.result.possible_columns(names)
    if is_simulated:
        fields = [*model.decisions, *model.repeated]
        sellers = [f"{column}_{name}" for column in SIMULATED_COLUMNS[2:] for name in names]
        solved = [*matching(solved, fields, names), *SIMULATED_COLUMNS, *sellers]
        solved += model.further_counts
    return [*scenario.label_columns, *map(scenario.column, solved), "error"]


def printout(
    scenario: Scenario, batch: Batch, form: str, most_rows: int | None, chosen: Selection | None
) -> str | bytes:
    """Returns a batch as it is printed in this format, with the advice for a single run."""
    if absent := [column for column in chosen or () if column not in (*batch.rows[0], "error")]:
        warn(f"--columns: left empty, because these runs do not produce {listed(absent)}")
    if form != "table":
        return rendered(scenario, batch, form, chosen)
    if not batch.problem:
        return ""
    advice = None
    if batch.adviser and scenario.column("samples") not in batch.rows[0]:
        with one_thread():
            advice = batch.adviser.advice().with_hints
    return overview(scenario, batch, advice, most_rows, chosen)
