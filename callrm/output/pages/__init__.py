"""One self-contained page for the person who decides."""

import base64
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, StrictUndefined, Template

from callrm.models.exhibits import Chart, Listing
from callrm.output.formats.figures import draw
from callrm.output.pages.parts import Part, reworded
from callrm.output.runs.overview import words_for
from callrm.output.runs.record import versions
from callrm.scenario.export import resolved
from callrm.scenario.runs import Scenario

_MOST_INPUT_CHARACTERS = 200_000
_MOST_CASES = 300


def page(scenario: Scenario, parts: list[Part], settings: dict[str, str]) -> str:
    runs = f", {len(scenario):,} runs" * (len(scenario) > 1)
    title = scenario.description or Path(scenario.template.base.name).name
    subtitle = f"The {scenario.template.model} model{runs}"
    say = words_for(scenario)
    parts = [reworded(part, say) for part in parts]
    settings = settings | {"Simulation": say(settings["Simulation"])}
    return render(title, subtitle, parts, settings, _inputs(scenario))


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"image": _image, "rows": _rows}
    environment.tests["chart"] = lambda exhibit: isinstance(exhibit, Chart)
    text = (Path(__file__).parent / "page.html").read_text(encoding="utf-8")
    return environment.from_string(text)


def render(
    title: str, subtitle: str, parts: list[Part], settings: dict[str, str], inputs: str
) -> str:
    used = ", ".join(f"{name} {number}" for name, number in versions().items())
    return _template().render(
        title=title,
        subtitle=subtitle,
        parts=parts,
        settings=settings | {"Versions": used},
        inputs=inputs,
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
