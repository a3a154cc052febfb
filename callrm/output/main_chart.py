"""The one figure of `--plot`."""

from callrm import models
from callrm.models.exhibits import Chart
from callrm.output.comparison import Comparison
from callrm.output.overview import first_problem
from callrm.running.batch import Batch
from callrm.scenario.runs import Scenario


def main_chart(scenario: Scenario, batch: Batch) -> Chart:
    if batch.result is None:
        return Comparison(scenario, batch).main_chart()
    model = models.find(scenario.template.model)
    exhibits = model.exhibits(first_problem(scenario, batch), batch.result)
    return next(exhibit for exhibit in exhibits if isinstance(exhibit, Chart))
