"""Columns whose headers only hint at a meaning, and whose cells bear it out."""

import re
from collections import Counter
from collections.abc import Callable

from callrm.reading.cells import Cells, cell_text, is_date, squashed

LOOKS_CANCELLED = re.compile(
    r"(?<!not)(?<!non)(cancel|refund)|^cxl|an+ul|storn|noshow|void|declin|reject|expired|delet"
)
"""The pattern of a word for "cancelled" in a status without its case and spaces."""
_MOST_STATUSES = 20


def _are_statuses(texts: Counter[str]) -> bool:
    """Returns whether some of a few texts say "cancelled". A refund may be a payment's status."""
    words = (squashed(text).replace("refund", "") for text in texts)
    return len(texts) <= _MOST_STATUSES and any(map(LOOKS_CANCELLED.search, words))


def _are_occasional_dates(texts: Counter[str]) -> bool:
    dated = sum(count for text, count in texts.items() if is_date(text))
    return 0 < dated < texts.total() / 2


def _are_counts(texts: Counter[str]) -> bool:
    """Returns whether most are 1, which the numbers on the rooms' doors are not."""
    return texts["1"] > texts.total() / 2


_HINTS: dict[str, tuple[str, Callable[[Counter[str]], bool]]] = {
    "cancelled": (
        r"(?!.*(pay|card|invoice)).*(stat(us|e|o|ut)|estado|situa|[ée]tat).*",
        _are_statuses,
    ),
    "cancelled_on": (
        r"(?!.*(deadline|until|free|frist|limit|polic)).*(cancel|cxl|storn|an+ul|void).*",
        _are_occasional_dates,
    ),
    "seats": (
        r".*(rooms|units|seats|zimmer|chambres|quartos|kamers|anzahl).*|roomcount",
        _are_counts,
    ),
}
"""The squashed headers that hint at each column, and the test of their cells."""


def hinted_columns(header: str) -> list[str]:
    """Returns the columns that a header may mean, if its cells agree."""
    return [name for name, (hint, _) in _HINTS.items() if re.fullmatch(hint, squashed(header))]


def is_borne_out(name: str, cells: Cells) -> bool:
    """Returns whether these cells look like those of the column `name`."""
    return _HINTS[name][1](Counter(map(cell_text, cells)))
