"""`quote`: from an export or a scenario to the rate at which a group breaks even."""

from collections.abc import Mapping
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from callrm.commands.hotels import read_hotels
from callrm.errors import InputError, warn
from callrm.models.hotel.planning.groups import NEARBY_DAYS, Group, quote
from callrm.models.protocol import Row
from callrm.output.formats.terminal import paragraphs
from callrm.output.runs.quotes import quote_text
from callrm.progress import showing_steps
from callrm.running.task import one_thread
from callrm.scenario.runs import result_column


class Quoted(NamedTuple):
    rows: list[Row]
    printout: str


def quote_group(
    source: Path | Mapping[str, Any],
    group: Group,
    overrides: Mapping[str, Any] | None = None,
    today: date | None = None,
) -> Quoted:
    """Quotes the group at each of the source's hotels. One that cannot take it is left out."""
    hotels = read_hotels(
        source, overrides, today, at_least=group.last_night + timedelta(NEARBY_DAYS)
    )
    rows, texts, refusals = list[Row](), list[str](), dict[str, InputError]()
    for hotel in hotels.properties:
        try:
            with one_thread(), showing_steps():
                own = quote(hotel.problem, group)
        except InputError as error:
            refusals[hotel.name] = error
            continue
        for row in own:
            rows.append({result_column(n, hotel.labels): e for n, e in row.items()} | hotel.labels)
        texts.append(quote_text(hotel.name, group, own))
    if not rows:
        raise next(iter(refusals.values()))
    for name, refusal in refusals.items():
        warn(f"{name} is left out: {refusal}")
        texts.append(paragraphs([f"{name}: no quote. {refusal}"]))
    return Quoted(rows, "\n".join(texts))
