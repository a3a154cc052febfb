"""The unit in a header, as in `show rate (%)` or `market size (000s)`."""

import re
import unicodedata
from decimal import Decimal

from callrm.reading.numbers import CURRENCY

_POWERS = {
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
_OTHER_SIZE = re.compile(
    r"¢|\b(c|cts?|cents?|p|pence|penn(y|ies)|centimes?|cent(av|im|ésim|esim)[oi]s?|rappen|[øö]re"
    r"|paise|fils|minor|lakhs?|crores?|bn|billions?|dozens?|tens|weeks?|hours?|[x*/]? ?10+)\b"
)


def scale_of(header: str) -> Decimal | None:
    """Returns what the header's unit multiplies a number by, which is 1 for a remark like `(net)`.

    It is None for a unit such as `(cents)`, which the user's other figures may or may not share.
    """
    found = re.search(r"[(\[]([^)\]]*)[)\]]$|([%\u2030])$", unicodedata.normalize("NFKC", header))
    written = (found[1] or found[2] or "") if found else ""
    unit = re.sub(_NEUTRAL, "", re.sub(CURRENCY, " ", written).casefold())
    unit = re.sub(r"[\s'\u2019.,/*\u00d7#]", "", unit)
    for power, pattern in _POWERS.items():
        if re.fullmatch(pattern, unit):
            return Decimal(10) ** power
    return None if _OTHER_SIZE.search(written.casefold()) else Decimal(1)
