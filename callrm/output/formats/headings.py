"""A column's name in words, for a table or a figure that others will read."""

import re

from callrm.models.exhibits import capitalized

_WORDS = {
    r"_pct$": " (%)",
    r"std_error|(?<=_)error$": "std. error",
    r"^ci_(low|high)": r"95% interval, \1",
    r"^p0?(5|50|95)(?=_|$)": r"\1th percentile",
    r"^lp_": "LP ",
    r"revpar": "RevPAR",
    r"_": " ",
}


def heading(column: str) -> str:
    """Returns a column's heading, such as "Gain (%)" for `gain_pct`."""
    for pattern, words in _WORDS.items():
        column = re.sub(pattern, words, column)
    return capitalized(column)
