"""Setting a user's own policy against callrm's."""

from callrm.commands.request import Request
from callrm.errors import Fault, InputError
from callrm.models.network import MODEL, NetworkProblem, own_policy
from callrm.models.protocol import Row
from callrm.running.task import one_thread


def compare(request: Request, policy: own_policy.OwnPolicy, samples: int, seed: int) -> list[Row]:
    """Returns a row for each run that sets the user's policy against callrm's.

    It all runs in this process, so that an error in her function reaches her as it is.
    """
    scenario, template, rows = request.scenario, request.scenario.template, []
    for run in scenario.runs():
        if not isinstance(problem := template.problem(run), NetworkProblem):
            message = f"compare works only with the network model, got {template.model}"
            raise InputError(Fault(template.base.name, "model", message))
        with one_thread():
            result = MODEL.solve(problem)
            figures = own_policy.compare(problem, result, policy, samples, seed)
        rows.append(run.labels | {scenario.column(name): cell for name, cell in figures.items()})
    return rows
