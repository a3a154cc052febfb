"""The unit in a header, as in `show rate (%)` or `market size (000s)`."""

import re
import unicodedata
from decimal import Decimal

from callrm.reading.numbers import CURRENCY

_POWERS = {
    0: "",
    -2: "%|percent(age)?|pct",
    -3: "\u2030|permille",
    -4: "bps?|basispoints?",
    2: "x?1?00s?|hundreds?",
    3: "x?1?000s?|k|t|thousands?|tsd",
    6: "x?1?000000s?|m|mm|mn|mio|millions?",
}
_NEUTRAL = (
    r"\b(in|of|per(?!\s*(cent|mille))|a|seats?|rooms?|pax|passengers?|requests?|bookings?|tickets?"
    r"|nights?|flights?|units?|count|number|share|fraction|dollars?|euros?|pounds?|optional)\b"
)


def scale_of(header: str) -> Decimal | None:
    """What the header's unit multiplies a number by; None for a unit that is not understood."""
    found = re.search(r"[(\[]([^)\]]*)[)\]]$|([%\u2030])$", unicodedata.normalize("NFKC", header))
    unit = re.sub(CURRENCY, " ", found[1] or found[2] or "") if found else ""
    unit = re.sub(r"[\s'\u2019.,/*\u00d7#]", "", re.sub(_NEUTRAL, "", unit.casefold()))
    powers = (power for power, pattern in _POWERS.items() if re.fullmatch(pattern, unit))
    return next((Decimal(10) ** power for power in powers), None)
