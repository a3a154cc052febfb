"""What a model recommends, and the reservations that it has about its own gain."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from pydantic import ValidationError

from callrm.models.exhibits import money, price_text
from callrm.probability.moments import Z_95
from callrm.schema import Section
from callrm.words import Words

_Plan = TypeVar("_Plan", bound=Section)


class Advice(NamedTuple):
    """A recommendation in sentences, with the policy and the revenue that they state."""

    sentences: list[str]
    """The sentences, the decision first. They are for a manager, so they name no flag or key."""
    plan: Section | None
    """The problem with each decision held as the sentences state it; None if there is none."""
    stated: dict[str, float]
    """The revenue that the sentences state, by the column in which `plan` must earn it."""
    hints: Sequence[str] = ()
    """The flags, keys and files that the sentences call for. Only the terminal prints these."""

    @property
    def with_hints(self) -> list[str]:
        return [*self.sentences, *self.hints]


def advising(
    sentences: list[str], plan: Section, revenue: float, hints: Sequence[str] = ()
) -> Advice:
    """Returns advice whose `plan` must earn this expected revenue."""
    return Advice(sentences, plan, {"expected_revenue": revenue}, hints)


def detail_hint(what: str, file: str) -> str:
    """Returns the sentence that says which table of `--detail` holds `what`."""
    return f"For {what}, add --detail FOLDER and open {file}.csv."


def with_share(gain: float, base: float) -> str:
    """Returns an amount, and the same as a percentage of the `base` revenue."""
    return money(gain) + (f" ({gain / abs(base):z.2%})" if base else "")


def interval_clause(value: float, error: float) -> str:
    """Returns the clause with a simulated amount's 95% interval, or "" if it is exact."""
    low, high = (money(value + sign * Z_95 * error) for sign in (-1, 1))
    return f"; the 95% interval is {low} to {high}" if error else ""


class Source(NamedTuple):
    """A side assumption that can make a gain without the product's own mechanism."""

    name: str
    """The words that complete "the gain comes from ..."."""
    without: str
    """The clause that begins "..., the gain is 0", such as "with equal show rates"."""
    remove: Callable[[Any], Any]
    """A function that returns a problem without the assumption."""
    condition: str | None = None
    """The clause that ends "use the product only if ...", or None if the gain is real anyway."""
    is_always_named: bool = False
    """Whether the advice gives its share of the gain even if that is under half."""


class Held(NamedTuple):
    """Decisions that the scenario makes itself, and that may be what costs the gain."""

    keys: list[str]
    freed: Any
    """The problem without them."""


def held_policy(problem: Any) -> Held:
    """Returns the keys under `policy` that are set, and the problem without them."""
    keys = [f"policy.{key}" for key, value in dict(problem.policy).items() if value is not None]
    return Held(keys, problem.but(policy={}) if keys else problem)


class Belief(NamedTuple):
    """A chance that customers act on, beside what the policy delivers."""

    what: str
    believed: float
    least: float
    most: float
    is_far_off: bool
    remark: str = ""

    @property
    def delivered(self) -> str:
        """The true chance, or its range, as a percentage."""
        least, most = f"{self.least:.1%}", f"{self.most:.1%}"
        return least if least == most else f"{least} to {most}"

    @property
    def clause(self) -> str:
        """The part of a sentence that sets the believed chance against the true one."""
        return (
            f"customers believe that the chance of {self.what} is {self.believed:.1%}, "
            f"and the true chance is {self.delivered}{self.remark and ': '}{self.remark}"
        )


def round_price(
    price: float, plan_at: Callable[[float], _Plan], earn: Callable[[_Plan], float], least: float
) -> tuple[float, _Plan, float]:
    """Returns the price rounded to cents, with its plan and that plan's revenue.

    It keeps more decimals only if the rounded price would earn less than `least`.
    """
    for digits in (2, 4, 6, 8):
        unit = 10**digits
        down, up = math.floor(price * unit) / unit, math.ceil(price * unit) / unit
        for rounded in sorted({down, up}, key=lambda other: abs(other - price)):
            with suppress(ValidationError):
                if (revenue := earn(plan := plan_at(rounded))) >= least:
                    return rounded, plan, revenue
    return price, plan_at(price), earn(plan_at(price))


def least_acceptable(revenue: float, base: float) -> float:
    """Returns what a rounded policy must earn: all but a thousandth of the gain."""
    return revenue - 1e-3 * abs(revenue - base)


def with_error(amount: float, error: float | None) -> str:
    return money(amount) + (f" (standard error {money(error)})" if error else "")


def offer_sentence(words: Words, price: float, terms: str = "") -> str:
    return f"Offer callable {words.ticket}s with a recall price of {price_text(price)}{terms}."


def refusal(words: Words, price: float | None, gain: float, base: float) -> str:
    """Returns the sentence against callables. The `price` is None if none would gain."""
    if price is None:
        return f"Do not offer callable {words.ticket}s: they gain nothing here."
    outcome = f"loses {with_share(-gain, base)}" if gain < 0 else "gains nothing"
    return (
        f"Do not offer callable {words.ticket}s at a recall "
        f"price of {money(price)}: that {outcome}."
    )


def held_sentences(revenue: float, base: float) -> list[str]:
    """Returns a sentence on what the decisions under `policy` lose, if they lose anything."""
    if money(revenue) == money(base):
        return []
    loss = with_share(base - revenue, base)
    return [f"The policy that the scenario fixes earns {money(revenue)}, which is {loss} less."]


def gain_sentence(revenue: float, base: float, without: str) -> str:
    """Returns the sentence that sets a revenue against the best one `without` the product."""
    gain = revenue - base
    return (
        f"Expected revenue is {money(revenue)}, which is {with_share(abs(gain), base)} "
        f"{'less' if gain < 0 else 'more'} than the {money(base)} {without}."
    )
