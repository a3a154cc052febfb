"""What the duopoly paper says of its scenarios, as tests on the rows of the study."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from callrm.models.protocol import Row
from callrm.papers.checks import number

SAME_LIMIT = 0.005
"""The number of seats within which two limits count as equal."""

_Test = Callable[[Row], bool]
_FARES, _ALPHAS = (130, 260, 400), (0.4, 0.6, 0.8)


class Claim(NamedTuple):
    name: str
    text: str
    covers: _Test
    holds: _Test


def _table(capacity: int, *lines: tuple[float, float, Iterable[int], Iterable[float]]) -> _Test:
    """Returns a test for the scenarios of a table, given as two loads, fares and alphas."""
    listed = {
        (capacity, a, b, f, alpha) for a, b, fs, alphas in lines for f in fs for alpha in alphas
    }
    columns = ("capacity_2", "load_1", "load_2", "high_fare", "alpha")
    return lambda row: tuple(row[column] for column in columns) in listed


# Tables 3 and 5 are damaged in the copy that was used; these are their likeliest readings.
_TABLE_3 = _table(
    200,
    (0.5, 1.5, [130], _ALPHAS),
    (0.75, 1.25, [130], [0.8]),
    (0.5, 1.7, [260], [0.8]),
    (0.5, 1.7, [130], _ALPHAS),
    (0.8, 1.4, [130], _ALPHAS),
)
_TABLE_4 = _table(200, (1, 1, [260, 400], [0.4]), (1.1, 1.1, [260, 400], [0.4]))
_TABLE_5 = _table(
    100, (0.5, 2, [130], _ALPHAS), (0.5, 2, _FARES, [0.8]), (0.5, 2.3, [130], _ALPHAS)
)
_TABLE_6 = _table(
    100,
    (1, 1, [130], _ALPHAS),
    (1, 1, _FARES, [0.8]),
    (1.1, 1.1, [130], [0.6]),
    (1.1, 1.1, _FARES, [0.8]),
)


def _among(capacity: int, equal_loads: bool, outside: _Test = lambda _: False) -> _Test:
    """Returns a test for the scenarios of one capacity and kind of load, but not `outside`."""

    def covers(row: Row) -> bool:
        kind = row["capacity_2"], row["load_1"] == row["load_2"]
        return kind == (capacity, equal_loads) and not outside(row)

    return covers


def _offers(equilibrium: str) -> _Test:
    return lambda row: equilibrium in str(row["equilibria"]).split("|")


def _signs(first: int, second: int) -> _Test:
    """Returns a test that the two airlines' gains have these signs."""
    return lambda row: first * number(row, "gain_1") > 0 and second * number(row, "gain_2") > 0


def _fuller_wins(row: Row) -> bool:
    sign = 1 if number(row, "load_1") > number(row, "load_2") else -1
    return _signs(sign, -sign)(row)


def _limits_rise(row: Row) -> bool:
    rises = (number(row, f"limit_{n}") - number(row, f"base_limit_{n}") for n in "12")
    return min(rises) > 0


def _proposition(name: str, column: str, text: str) -> Claim:
    return Claim(name, text, lambda row: row[column] is not None, lambda row: bool(row[column]))


_ALONE, _BOTH = "Only the airline with the higher load offers.", "Both offer."
_FULLER = "The airline with the higher load gains; the other loses."

CLAIMS = (
    Claim("Table 3", _ALONE, _TABLE_3, _offers("2")),
    Claim("Symmetric (1), outside Table 3", _BOTH, _among(200, False, _TABLE_3), _offers("both")),
    Claim("Symmetric (2)", _FULLER, _among(200, False), _fuller_wins),
    Claim("Symmetric (3)", _BOTH, _among(200, True), _offers("both")),
    Claim("Table 4", "Both gain.", _TABLE_4, _signs(1, 1)),
    Claim(
        "Symmetric (3), outside Table 4", "Both lose.", _among(200, True, _TABLE_4), _signs(-1, -1)
    ),
    Claim("Table 5", _ALONE, _TABLE_5, _offers("2")),
    Claim("Asymmetric (1), outside Table 5", _BOTH, _among(100, False, _TABLE_5), _offers("both")),
    Claim("Asymmetric (2)", _FULLER, _among(100, False), _fuller_wins),
    Claim("Asymmetric (3)", _BOTH, _among(100, True), _offers("both")),
    Claim("Table 6", "Both lose.", _TABLE_6, _signs(-1, -1)),
    Claim(
        "Asymmetric (3), outside Table 6",
        "The larger airline gains, and the other loses.",
        _among(100, True, _TABLE_6),
        _signs(1, -1),
    ),
    Claim("Limits rise", "Both limits are higher with callables.", lambda _: True, _limits_rise),
    _proposition(
        "Proposition 3(1-2)",
        "proposition_3_dominant",
        "Without low-fare spill, offering is dominant.",
    ),
    _proposition(
        "Proposition 3(3)", "proposition_3_pareto", "Without low-fare spill, both gain by offering."
    ),
    _proposition("Proposition 4", "proposition_4", "Rivals set higher limits than allies."),
    _proposition(
        "Proposition 5", "proposition_5", "One airline's price moves the two limits oppositely."
    ),
    _proposition(
        "Proposition 6", "proposition_6", "A common price moves both limits the same way."
    ),
)
