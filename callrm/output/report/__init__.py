"""One self-contained page for the person who decides."""

import base64
import hashlib
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, StrictUndefined

from callrm import models
from callrm.models.exhibits import Chart, Listing
from callrm.output.comparison import Comparison
from callrm.output.figures import draw
from callrm.output.overview import first_problem
from callrm.output.record import versions
from callrm.output.report.many import many_runs
from callrm.output.report.single import one_run
from callrm.running.outcomes import Batch
from callrm.running.task import one_thread
from callrm.scenario.export import resolved
from callrm.scenario.runs import Scenario

_MOST_INPUT_CHARACTERS = 200_000
_MOST_CASES = 300


def page(scenario: Scenario, batch: Batch, samples: int, seed: int, command: str) -> str:
    model = models.find(scenario.template.model)
    with one_thread():
        if batch.result:
            parts = one_run(model, first_problem(scenario, batch), batch.result, samples, seed)
        else:
            parts = many_runs(scenario, batch, Comparison(scenario, batch), samples, seed)
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"image": _image, "rows": _rows}
    environment.tests["chart"] = lambda exhibit: isinstance(exhibit, Chart)
    template = (Path(__file__).parent / "page.html").read_text(encoding="utf-8")
    settings = {"Command": command, "Simulation": f"{samples:,} departures, seed {seed}"}
    settings["Versions"] = ", ".join(f"{name} {number}" for name, number in versions().items())
    for path in scenario.files:
        settings[f"SHA-256 of {path.name}"] = hashlib.sha256(path.read_bytes()).hexdigest()
    return environment.from_string(template).render(
        title=scenario.description or Path(scenario.template.base.name).name,
        model=scenario.template.model,
        runs=len(scenario),
        parts=parts,
        settings=settings,
        inputs=_inputs(scenario),
    )


def _image(chart: Chart) -> str:
    return (
        "data:image/svg+xml;base64," + base64.b64encode(draw(chart, ".svg", titled=False)).decode()
    )


def _rows(listing: Listing) -> list[tuple[Any, ...]]:
    return list(zip(*listing.table.values(), strict=True))


def _inputs(scenario: Scenario) -> str:
    tree, note = resolved(scenario), ""
    if len(scenario.cases) > _MOST_CASES:
        note = f"# The {len(tree.pop('cases')):,} cases are in the files above.\n"
    text = yaml.safe_dump(tree, sort_keys=False, allow_unicode=True, default_flow_style=None)
    if len(text) > _MOST_INPUT_CHARACTERS:
        text, note = (
            text[:_MOST_INPUT_CHARACTERS],
            "\n# The rest is too long to list; see the files above.",
        )
    return text + note
