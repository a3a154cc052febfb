"""What a page is made of."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from callrm.models.exhibits import Chart, Listing
from callrm.output.formats.words import Words


@dataclass(frozen=True)
class Part:
    heading: str
    sentences: Sequence[str] = ()
    exhibits: Sequence[Chart | Listing] = ()
    is_verdict: bool = False
    """Whether its first sentence is the one to act on."""
    cautions: Sequence[str] = ()


class Origin(NamedTuple):
    """What a page was made from, in full. The page shows only what is safe to send."""

    command: str
    inputs: dict[str, Any]
    files: Sequence[Path]


def warnings_part(cautions: Sequence[str]) -> list[Part]:
    """Warnings name the scenario's keys, so they stand apart from the recommendation."""
    return [Part("Warnings", cautions=cautions)] if cautions else []


def reworded(part: Part, say: Words) -> Part:
    if not say:
        return part
    exhibits = [_reworded_exhibit(each, say) for each in part.exhibits]
    sentences, cautions = (list(map(say, each)) for each in (part.sentences, part.cautions))
    return Part(say(part.heading), sentences, exhibits, part.is_verdict, cautions)


def _reworded_exhibit(exhibit: Chart | Listing, say: Words) -> Chart | Listing:
    title, caption = say(exhibit.title), say(exhibit.caption)
    if isinstance(exhibit, Listing):
        table = {say(name): [say(str(c)) for c in cells] for name, cells in exhibit.table.items()}
        return Listing(title, table, caption, exhibit.shades)
    series = [replace(each, label=say(each.label)) for each in exhibit.series]
    marks = [replace(each, label=say(each.label)) for each in exhibit.marks]
    return Chart(title, say(exhibit.x_label), say(exhibit.y_label), series, marks, caption)
