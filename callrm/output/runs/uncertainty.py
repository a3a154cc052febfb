"""Finds the standard error that belongs to a simulated figure."""

import math
import re
from collections.abc import Collection

from callrm.models.protocol import Row
from callrm.probability.moments import Z_95

INTERVALS = ", with 95% intervals"
"""The end of the title of a chart that shows margins."""
_NAMES = {
    r"^mean_revenue(.*)": r"std_error\1",
    r"^mean_gain(.*)": r"gain_std_error\1",
    r"^hindsight_bound$": "hindsight_error",
    r"^(?:expected_)?(.+)": r"\1_error",
}


def error_column(name: str, columns: Collection[str]) -> str | None:
    """Returns which of the columns holds the standard error of the result `name`, if any."""
    guesses = (re.sub(pattern, error, name) for pattern, error in _NAMES.items())
    return next((guess for guess in guesses if guess != name and guess in columns), None)


def margin(results: Row, name: str) -> float:
    """Returns half the width of the 95% interval of a row's result."""
    return Z_95 * _standard_error(results, name)


def _standard_error(results: Row, name: str) -> float:
    """Returns the standard error of a row's result, which is 0 if it is exact or not known."""

    def number(column: str | None) -> float:
        return float(results.get(column or "") or 0)

    if name == "gain_pct" and number("base_revenue"):
        return 100 * number("gain_error") / abs(number("base_revenue"))
    if name == "base_revenue":  # It is the revenue less the gain, so its error is at most this.
        return number("revenue_error") + number("gain_error")
    if name.startswith("loss_probability") and number("samples"):
        return math.sqrt(number(name) * (1 - number(name)) / number("samples"))
    return number(error_column(name, results))
