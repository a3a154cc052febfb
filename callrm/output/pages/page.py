"""One self-contained page for the person who decides."""

import base64
from pathlib import Path
from typing import Any

import yaml

from callrm.models.exhibits import Chart
from callrm.output.formats.figures import draw
from callrm.output.pages.parts import Origin, Part
from callrm.output.pages.privacy import Privacy, public_command, public_inputs
from callrm.output.pages.templates import TEMPLATES
from callrm.output.runs.record import checksums, versions
from callrm.scenario.export import resolved
from callrm.scenario.runs import Scenario

_MOST_INPUT_CHARACTERS = 200_000
_MOST_CASES = 300


def page(scenario: Scenario, parts: list[Part], command: str, simulation: str) -> str:
    """Returns the HTML report on a scenario, made of these parts."""
    runs = f", {len(scenario):,} runs" if len(scenario) > 1 else ""
    title = scenario.description or Path(scenario.template.base.name).name
    subtitle = f"The {scenario.template.model} model{runs}"
    origin = Origin(command, resolved(scenario), scenario.files)
    return render(title, subtitle, parts, origin, Simulation=simulation)


def render(title: str, subtitle: str, parts: list[Part], origin: Origin, **settings: str) -> str:
    """Returns the HTML of any page, in which no booking and no folder is named."""
    public = Privacy(origin.inputs, origin.files)
    used = ", ".join(f"{name} {number}" for name, number in versions().items())
    command = {"Command": public_command(origin.command)}
    return TEMPLATES.get_template("page.html").render(
        image=_image,
        is_chart=lambda exhibit: isinstance(exhibit, Chart),
        title=public(title),
        subtitle=public(subtitle),
        parts=public(parts),
        settings=command | settings | checksums(origin.files) | {"Versions": used},
        inputs=_inputs(origin.inputs, public),
    )


def _image(chart: Chart) -> str:
    return (
        "data:image/svg+xml;base64," + base64.b64encode(draw(chart, ".svg", titled=False)).decode()
    )


def _inputs(inputs: dict[str, Any], public: Privacy) -> str:
    """Returns the inputs as YAML for a page, without private data and cut if too long."""
    tree, note = dict(inputs), ""
    if len(tree.get("cases", ())) > _MOST_CASES:
        note = f"# The {len(tree.pop('cases')):,} cases are in the files above.\n"
    tree = public(public_inputs(tree))
    text = yaml.safe_dump(tree, sort_keys=False, allow_unicode=True, default_flow_style=None)
    if len(text) > _MOST_INPUT_CHARACTERS:
        text, note = (
            text[:_MOST_INPUT_CHARACTERS],
            "\n# The rest is too long to list; see the files above.",
        )
    return text + note
