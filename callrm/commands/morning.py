"""`today`: from an export or a scenario to the day's decisions, in one folder."""

import json
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, suppress
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from callrm.commands.hotels import Hotels, Property, read_hotels
from callrm.errors import Fault, InputError
from callrm.estimation.hotel.pickup import pickup
from callrm.models.exhibits import Table
from callrm.models.hotel.morning.attention import FromTheLog, attention
from callrm.models.hotel.morning.changes import Setting, changes, settings_of
from callrm.models.hotel.morning.house import house, main_type
from callrm.models.hotel.morning.sheet import NOTES, TodaysSheet
from callrm.models.hotel.planning.plans import daily_plan
from callrm.models.hotel.settings import DEFAULT_SETTINGS
from callrm.names import slug
from callrm.output.formats import files
from callrm.output.mornings import pages
from callrm.output.mornings.briefing import Briefing, printout
from callrm.output.pages.privacy import Privacy
from callrm.output.runs.details import DetailFolder
from callrm.probability import Floats, Integers
from callrm.progress import showing_steps
from callrm.running.task import one_thread

PAGE = "today.html"
_MEMORY = ".callrm.mornings"
"""The file that has the settings of a folder's last two mornings, by date."""


class Today(NamedTuple):
    briefings: list[Briefing]
    printout: str
    left_out: list[Fault]


def today(
    source: Path | Mapping[str, Any],
    out: Path | None,
    overrides: Mapping[str, Any] | None = None,
    start: date | None = None,
    end: date | None = None,
) -> Today:
    """Works out each hotel's morning, and writes it to any folder `out`."""
    with ExitStack() as stack:
        if out:
            files.make_folder(out)
            stack.enter_context(files.claimed(out))
        hotels, briefings, memories = read_hotels(source, overrides, start, end), [], []
        for each, folder in zip(hotels.properties, _folders(hotels), strict=True):
            earlier = _last_morning(out / folder, each.problem.today) if out else {}
            with one_thread(), showing_steps():
                briefings.append(_briefing(each, folder, end, earlier))
            memories.append(earlier | {str(each.problem.today): settings_of(briefings[-1].tables)})
        if out:
            _write(out, hotels, briefings, memories)
    return Today(briefings, printout(briefings), hotels.left_out)


def _folders(hotels: Hotels) -> Iterator[str]:
    """Yields each hotel's folder, which stays the same as other hotels come and go."""
    taken = {PAGE}
    for each in hotels.properties:
        name = plain = slug(each.name) or "hotel"
        while name.casefold() in taken:
            name = f"{plain}-{files.digest((name + each.name).encode())[:6]}"
        taken.add(name.casefold())
        yield name if len(hotels.properties) > 1 or hotels.left_out else ""


def _last_morning(folder: Path, day: date) -> dict[str, list[Setting]]:
    """Returns the folder's last morning before this day, if it has one."""
    with suppress(OSError, ValueError):
        mornings = json.loads((folder / _MEMORY).read_bytes())
        last = max(each for each in mornings if each < str(day))
        return {last: mornings[last]}
    return {}


def _briefing(
    hotel: Property, folder: str, end: date | None, earlier: dict[str, list[Setting]]
) -> Briefing:
    problem, export = hotel.problem, hotel.export
    first = problem.first_arrival or problem.today
    if end and end < first:
        raise InputError(Fault("", "--to", f"must not be before {first}, got {end}"))
    # Beyond its forecast, a real hotel is not as empty as a scenario's is.
    last = end if export is None else problem.last_arrival
    sheet = TodaysSheet(problem, daily_plan(problem, DEFAULT_SETTINGS.rivals), last=last)
    tables, log = sheet.tables(), FromTheLog()
    if export:
        nights, types = sheet.days[-1] + 1, len(problem.room_types)
        found = pickup(export.stays, export.is_undated, problem.today.toordinal(), nights, types)
        tables["nights"] = {**tables["nights"], **_as_columns(found, sheet.days)}
        books = enumerate(found["books_last_year"].sum(axis=1))
        last_year = {problem.today + timedelta(n): e for n, e in books if not np.isnan(e)}
        log = FromTheLog(last_year, export.assumed_closed)
    for settings in earlier.values():
        usual_rate = float(sheet.controls.policy.usual_rates[sheet.days].mean())
        tables["changes"] = changes(settings, settings_of(tables), usual_rate)
    return Briefing(
        labels=hotel.labels,
        title=hotel.name or hotel.title,
        folder=folder,
        today=problem.today,
        since=next(map(date.fromisoformat, earlier), None),
        main_type=list(problem.room_types)[main_type(sheet)] if len(problem.room_types) > 1 else "",
        alerts=attention(sheet, log),
        nights=house(sheet),
        tables=tables,
        undated_cancellations=int(export.is_undated.sum()) if export else 0,
    )


def _as_columns(figures: Mapping[str, Floats], days: Integers) -> Table:
    """Returns figures at [night, type] as columns, with rooms as whole numbers and NaN as empty."""
    return {
        name: [
            None if np.isnan(each) else each if name.startswith("revenue") else round(each)
            for each in own[days].ravel().tolist()
        ]
        for name, own in figures.items()
    }


def _write(
    out: Path, hotels: Hotels, briefings: list[Briefing], memories: list[dict[str, list[Setting]]]
) -> None:
    """Replaces the files of all hotels together."""
    folder, public = DetailFolder(out, "today", hotels.files), Privacy(hotels.inputs, hotels.files)
    folder.start(resume=False)
    try:
        for each, memory in zip(briefings, memories, strict=True):
            folder.add(each.folder, each.tables, NOTES)
            others = tuple(f"property {e.title}: " for e in briefings if e is not each)
            cautions = [text for text in hotels.cautions if not text.startswith(others)]
            folder.add_text(each.folder, PAGE, pages.hotel_page(each, public(cautions)))
            folder.add_text(each.folder, _MEMORY, json.dumps(memory))
        if briefings[0].folder:
            left_out = public([str(fault) for fault in hotels.left_out])
            folder.add_text("", PAGE, pages.overview_page(briefings, left_out, PAGE))
        with folder.changes() as contents:
            files.write_files(contents)
    finally:
        folder.discard()
