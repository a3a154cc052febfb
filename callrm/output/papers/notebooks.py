"""A reproduction as a notebook displays it."""

import base64

from callrm.output.formats.cells import for_markdown
from callrm.output.papers.reproductions import judgement, printout
from callrm.papers.checks import Reproduction


def displayed(name: str, reproduction: Reproduction) -> str:
    """Returns Markdown with the table in its paper's layout, the verdict and any figure."""
    text = str(printout(name, reproduction, "markdown", ()))
    text += for_markdown(judgement(name, reproduction.checks))
    if reproduction.chart:
        from callrm.output.formats.figures import draw

        data = base64.b64encode(draw(reproduction.chart, ".png")).decode()
        text += f'\n<img alt="{name}" width="640" src="data:image/png;base64,{data}">\n'
    return text
