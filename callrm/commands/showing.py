"""A batch for the terminal, and as one figure."""

from pathlib import Path

from callrm import models
from callrm.models.exhibits import Chart
from callrm.output import files, tables
from callrm.output.overview import overview
from callrm.running.counsel import Counsel
from callrm.running.outcomes import Batch
from callrm.running.task import one_thread
from callrm.scenario.runs import Scenario


def printout(scenario: Scenario, batch: Batch, form: str, most_rows: int | None) -> str | bytes:
    if form != "table":
        return tables.render(batch.rows, form, scenario.label_columns)
    if not batch.problem:
        return ""
    advice = None
    if batch.result and "samples" not in batch.rows[0]:
        with one_thread():
            model = models.find(scenario.template.model)
            advice = Counsel(model, batch.problem, batch.result).advice().sentences
    return overview(scenario, batch, advice, most_rows)


def check_plot(scenario: Scenario, path: Path) -> None:
    files.check_destination(path, (".png", ".svg", ".pdf"), scenario.files)


def plot(scenario: Scenario, batch: Batch, path: Path) -> None:
    from callrm.output.comparison import Comparison
    from callrm.output.figures import draw

    if batch.result:
        exhibits = models.find(scenario.template.model).exhibits(batch.problem, batch.result)
        chart = next(exhibit for exhibit in exhibits if isinstance(exhibit, Chart))
    else:
        chart = Comparison(scenario, batch).main_chart()
    files.write_files({path: draw(chart, path.suffix)})
