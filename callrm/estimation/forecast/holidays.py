"""A country's public holidays, under names that are the same in every year and on every machine."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import date

import numpy as np

from callrm.errors import Fault, InputError, listed, unknown
from callrm.estimation.history.described import Described
from callrm.estimation.history.description import EVERY_FLIGHT
from callrm.probability import Integers

_ALONE = "only"
"""The word in place of a region which confirms that the country's own holidays will do."""
_REMARK = re.compile(r" \((observed|estimated|substitute|in lieu)[^)]*\)", re.IGNORECASE)
_LANGUAGE = "en_US"
_FEWEST_MAIN = 2
"""A region is needed if most regions have so many holidays a year that the country lacks."""


def read_holidays(
    described: Described, flight: str, place: str, years: range
) -> dict[str, Integers]:
    """The dates by name. `place` is a country's code, with any region after it, as in `DE-BY`."""
    import holidays

    key = ("holidays",) if flight == EVERY_FLIGHT else ("holidays", flight)
    country, _, region = re.sub("[/_ ]", "-", place.strip(), count=1).partition("-")
    country, known = country.upper(), holidays.list_supported_countries()
    if country not in known:
        message = (
            f'must be a country\'s ISO code such as PT, or a region as in DE-BY; got "{place}"'
        )
        raise InputError(described.fault(key, message))
    regions = {code.casefold(): code for code in known[country]}
    if region and region.casefold() not in {*regions, _ALONE}:
        cause = unknown(f'region "{region}" of {country}', region, known[country])
        raise InputError(described.fault(key, cause))
    if (
        not region
        and len(lacking := _main_regional(country, known[country], years[-2])) >= _FEWEST_MAIN
    ):
        raise InputError(_lack_of_a_region(described, key, country, known[country], lacking))
    days: dict[str, list[int]] = defaultdict(list)
    for day, name in _listed(country, regions.get(region.casefold()), years):
        days[name].append(day.toordinal())
    return {name: np.array(own) for name, own in days.items()}


def _listed(country: str, region: str | None, years: range | int) -> list[tuple[date, str]]:
    """Returns each holiday's date and name, in order."""
    import holidays

    # Without a language, the library takes that of the machine.
    plain = holidays.country_holidays(country)
    language = _LANGUAGE if _LANGUAGE in plain.supported_languages else plain.default_language
    found = holidays.country_holidays(country, region, years, language=language)
    return sorted({(day, _REMARK.sub("", name)) for day in found for name in found.get_list(day)})


def _main_regional(country: str, regions: list[str], year: int) -> list[str]:
    """The names of the holidays that most regions keep in that year, and the country does not."""
    national = dict(_listed(country, None, year))
    regional = [dict(_listed(country, region, year)) for region in regions]
    counts = Counter(day for each in regional for day in each if day not in national)
    names = {day: name for each in regional for day, name in each.items()}
    return [names[day] for day in sorted(counts) if 2 * counts[day] > len(regions)]


def _lack_of_a_region(
    described: Described, key: tuple[str, ...], country: str, regions: list[str], lacking: list[str]
) -> Fault:
    """Returns the doubt about a country whose own holidays lack those of most regions."""
    fault = described.fault(
        key,
        f"{country} alone lacks holidays that most of its regions keep ({listed(lacking)}); its "
        f"regions are {listed(regions, len(regions))}",
    )
    answers = (
        described.answer("one region's holidays matter most", ".".join(key), f"{country}-REGION"),
        described.answer("the country's own will do", ".".join(key), f"{country} {_ALONE}"),
    )
    return replace(fault, answers=answers)
