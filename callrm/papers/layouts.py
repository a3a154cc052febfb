"""How each paper lays out its tables, with headings in words."""

from collections.abc import Sequence
from typing import NamedTuple

from callrm.models.protocol import Row


class Column(NamedTuple):
    key: str
    heading: str
    form: str = ""
    """A number's format; nothing for text."""
    group: str = ""
    """A heading that neighbours share."""
    repeats: bool = True
    """Whether a value is repeated. If not, the column is empty until its value changes."""


class Layout(NamedTuple):
    columns: Sequence[Column]
    legend: str
    rows: Sequence[Row] | None = None
    """The rows to show, if they are not the reproduction's own."""


def _both(group: str, base: str, key: str, form: str) -> list[Column]:
    """Returns a pair of columns under one heading: the baseline's and the callables'."""
    return [Column(base, "Base", form, group), Column(key, "Callable", form, group)]


_CASES = (
    "P: Poisson demand. NB: negative binomial demand, whose variance is 3 times its mean at the "
    "low fare and 11 times at the high fare. Base: without callables. The flight has 100 seats, "
    "and Share is the fraction of low-fare buyers who accept the callable offer."
)
_POLICIES = [
    Column("case", "Case"),
    *_both("Booking limit", "base_booking_limit", "booking_limit", "d"),
    Column("recall_price", "Recall price", ".2f"),
    Column("participation", "Share", ".3f"),
    *_both("Expected revenue", "base_revenue", "expected_revenue", ",.1f"),
    Column("gain_pct", "Gain (%)", ".2f"),
]
CALLABLE_FIXED_FARES = Layout(
    [
        Column("high_fare", "High fare", "g", repeats=False),
        Column("high_market_size", "High", "d", "Market size", repeats=False),
        Column("low_market_size", "Low", "d", "Market size", repeats=False),
        *_POLICIES,
    ],
    _CASES,
)
CALLABLE_CHOSEN_FARES = Layout(
    [
        Column("fares", "Fares"),
        Column("high_market", "High", "g", "Market size"),
        Column("low_market", "Low", "g", "Market size"),
        *_POLICIES,
    ],
    f"{_CASES} Each pair of rows shares its fares, which solve the paper's equation (14), and its "
    "market sizes. Mean demand is in brackets.",
)
INDUCTION = Layout(
    [
        Column("case", "Policy"),
        Column("booking_limit", "Booking limit", "d"),
        Column("recall_price", "Recall price", ".2f"),
        Column("participation", "Share", ".3f"),
        Column("expected_revenue", "Expected revenue", ",.2f"),
        Column("gain_pct", "Gain (%)", ".2f"),
    ],
    "Demand is Poisson, and customers expect a call with probability 0.06. Share is the fraction "
    "of low-fare buyers who accept the callable offer.",
)
OVERBOOKING = Layout(
    [Column("term", "Term"), Column("expression", "Expression"), Column("value", "Value", ",.2f")],
    "A and B are the high-fare demands of the two flights, which have 83 free seats between them.",
)
RISK_POOLING = Layout(
    [
        Column("alpha", "Alpha", ".1f"),
        Column("static_revenue", "Revenue", ",.0f", "Static control"),
        Column("static_gain_pct", "Change (%)", ".1f", "Static control"),
        Column("dynamic_revenue", "Revenue", ",.0f", "Dynamic control"),
        Column("dynamic_gain_pct", "Change (%)", ".1f", "Dynamic control"),
    ],
    "Alpha is the flexible fare as a share of the specific fare. Changes are from selling "
    "specific products alone.",
)
_PRODUCTS = ("A", "B", "flexible")
CHOICE = Layout(
    [
        Column("flexible_fare", "Flexible fare", ".2f"),
        *(Column(f"demand_{p}", p.title(), ".2f", "Mean early demand") for p in _PRODUCTS),
        *(Column(f"limit_{p}", p.title(), "d", "Booking limit") for p in _PRODUCTS),
        Column("expected_revenue", "Total revenue", ",.0f"),
        Column("gain_pct", "Change (%)", ".2f"),
    ],
    "A and B are the two flights. Changes are from the base, which sells no flexible product.",
)
FARE_CURVES = Layout(
    [
        Column("information_value", "Value of information", "g", repeats=False),
        Column("flexible_fare", "Flexible fare", "g"),
        Column("expected_revenue", "Flexible", ",.0f", "Expected revenue"),
        Column("base_revenue", "Base", ",.0f", "Expected revenue"),
        Column("induced_demand", "Induced", ".2f", "Flexible demand"),
        Column("cannibalized_demand", "Cannibalized", ".2f", "Flexible demand"),
    ],
    "The figure's curves at every tenth fare. Base: without the flexible product.",
)


def _reset(legend: str, *more: Column) -> Layout:
    """Returns the layout of a reset table, with both readings of the periods side by side."""

    def reading(prefix: str, group: str) -> list[Column]:
        return [
            Column(f"{prefix}booking_limit", "Limit", "d", group),
            Column(f"{prefix}expected_revenue", "Revenue", ",.2f", group),
            Column(f"{prefix}gain_pct", "Gain (%)", ".2f", group),
        ]

    names = [Column("case", "Case", repeats=False), Column("variant", "Model")]
    own, correlated = (
        reading("", "Independent periods"),
        reading("correlated_", "Correlated periods"),
    )
    return Layout(
        [*names, *own, *more, *correlated], f"D1 to D3: rising high-fare demand. {legend}"
    )


FREE_RESETS = _reset(
    "C: the classical model. R: free resets, whose gain is over C. A flight spills if it turns "
    "any high-fare passenger away.",
    Column("flight_spill_pct", "Flights", ".1f", "Spill (%)"),
    Column("passenger_spill_pct", "Passengers", ".1f", "Spill (%)"),
)
PAID_RESETS = _reset(
    "R: free resets. CN: resets that pay compensation. CL: callable tickets, whose gain is over CN."
)
CLAIMS = Layout(
    [
        Column("claim", "Claim"),
        Column("says", "What the paper says"),
        Column("holds_in", "Holds", ",d", "Scenarios"),
        Column("of", "Covered", ",d", "Scenarios"),
    ],
    "The paper states each claim for all the scenarios that it covers.",
)
