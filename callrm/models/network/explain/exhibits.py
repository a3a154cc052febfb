"""The result in charts and short tables, which stay readable however large the network is."""

import numpy as np

from callrm.models.exhibits import MONEY, Chart, Listing, Mark, Series, money
from callrm.models.network.explain import details
from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.solver import NetworkResult
from callrm.probability import Floats, running_total
from callrm.words import Words

_MOST_BARS = 16
_MOST_LINES = 4
_MOST_ROWS = 12


def exhibits(problem: NetworkProblem, result: NetworkResult) -> list[Chart | Listing]:
    words = problem.words
    found = [
        *_by_premium(result, words),
        _loads(result, words),
        *_prices_over_time(problem, result),
    ]
    if "more_revenue" in result.workings.estimates.means:
        found += [*_gain_by_resource(result, words), _gain_by_product(result, words)]
    if result.workings.estimates.diverted and problem.markets:
        found.append(_flexible_buyers(result, words))
    if result.buy_up is not None:
        found.append(_second_choices(result, words))
    if problem.from_period:
        found += _today(result, words)
    return found


def _by_premium(result: NetworkResult, words: Words) -> list[Chart | Listing]:
    """Returns a chart of revenue by premium for each of the first few offers."""
    table, charts = details.revenue_by_premium(result), list[Chart | Listing]()
    for offer, chosen in list(result.premium.items())[:_MOST_LINES]:
        own = np.array([name == offer for name in table["offer"]], bool)
        columns = "premium", "expected_revenue", "gain", "gain_error"
        premiums, revenues, gains, errors = (np.array(table[name])[own] for name in columns)
        if len(premiums) < 2:
            continue
        caption = "At a higher premium more buyers accept, but each call or move costs more."
        if errors.any():
            caption += (
                " The gain, which is the distance between the lines, has a standard error of up to "
                f"{money(errors.max())}."
            )
        if result.workings.is_tuned:
            caption += (
                " The premiums are compared before a last refinement of the bid prices, so that "
                "distance can differ from the recommendation's gain, which is the one to expect."
            )
        charts.append(
            Chart(
                f"Revenue by the premium of {offer}",
                f"Premium (% of the {words.fare})",
                f"Expected revenue ({MONEY})",
                [
                    Series(f"With {offer}", 100 * premiums, revenues),
                    Series(
                        "Without this offer", 100 * premiums[[0, -1]], (revenues - gains)[[0, -1]]
                    ),
                ],
                []
                if chosen is None
                else [Mark(f"Chosen: {100 * chosen:.6g}%", 100 * chosen, result.expected_revenue)],
                caption,
            )
        )
    return charts


def _by_resource(
    title: str, unit: str, result: NetworkResult, values: dict[str, Floats], caption: str
) -> Chart:
    """Bars for a few resources, and for many a line through them in order."""
    names = result.workings.policy.network.catalogue.resource_names
    if len(names) <= _MOST_BARS:
        series = [Series(label, names, each, "bars") for label, each in values.items()]
        return Chart(title, "Resource", unit, series, caption=caption)
    ranks = np.arange(1, len(names) + 1)
    series = [Series(label, ranks, np.sort(each)[::-1]) for label, each in values.items()]
    return Chart(title, "Resources, ranked from the highest", unit, series, caption=caption)


def _loads(result: NetworkResult, words: Words) -> Chart:
    means = result.workings.estimates.means
    seats = np.maximum(result.workings.policy.network.catalogue.capacity, 1)
    sides = {"Chosen policy": "load", "Baseline": "base_load"}
    loads = {label: 100 * means[key].value / seats for label, key in sides.items() if key in means}
    error = (100 * means["load"].error / seats).max()
    caption = (
        f"The average share of {words.seat}s that are occupied at {words.departure}. Each has a "
        f"standard error of at most {error:.2g} percentage points."
    )
    return _by_resource("Loads by resource", "Load factor (%)", result, loads, caption)


def _prices_over_time(problem: NetworkProblem, result: NetworkResult) -> list[Chart | Listing]:
    """Returns a chart of the bid prices as each resource fills in step with its demand."""
    words = problem.words
    policy = result.workings.policy
    network, periods = policy.network, policy.network.customers.periods
    catalogue, customers = network.catalogue, network.customers
    if not periods or not catalogue.seats.any():
        return []
    times = np.linspace(0, periods, 25)[:-1]
    sales = np.maximum(
        result.workings.estimates.means["load"].value - catalogue.capacity + catalogue.seats, 0
    )
    passed = running_total(network.groups_by_resource @ customers.by_group(customers.rates).T)
    prices = {}
    for resource in np.flatnonzero(catalogue.seats):
        share = np.interp(
            times, np.arange(periods + 1), passed[resource] / max(passed[resource, -1], 1e-300)
        )
        left = np.rint(catalogue.seats[resource] - share * sales[resource]).clip(
            1, catalogue.seats[resource]
        )
        table = policy.price_curves(int(resource), times)
        prices[catalogue.resource_names[resource]] = table[
            np.arange(len(times)), left.astype(int) - 1
        ]
    ranked = sorted(prices, key=lambda name: -np.nansum(prices[name]))
    shown = (
        ranked
        if len(ranked) <= 2 * _MOST_LINES
        else [ranked[len(ranked) * k // 10] for k in (0, 1, 3, 5)]
    )
    caption = (
        f"The value of one more {words.seat}, if each resource fills in proportion to its expected "
        f"requests and none of its {words.ticket}s is callable."
    )
    if len(shown) < len(ranked):
        caption += (
            f" Four of the {len(ranked):,} resources are shown: the one with the highest bid "
            "prices, and those 10%, 30% and 50% of the way down the ranking."
        )
    clock = problem.periods_past + 1 + times + customers.gone * np.maximum(1 - times, 0)
    series = [Series(name, clock, prices[name]) for name in shown]
    return [
        Chart("Bid prices over time", "Period", f"Bid price ({MONEY})", series, caption=caption)
    ]


def _gain_by_resource(result: NetworkResult, words: Words) -> list[Chart | Listing]:
    means, catalogue = result.workings.estimates.means, result.workings.policy.network.catalogue
    gain = means["more_by_resource"]
    caption = (
        f"A {words.ticket}'s {words.fare}, less any payment for a call or move, "
        "is split evenly over its resources."
    )
    chart = _by_resource(
        "Where the gain arises", f"Gain ({MONEY})", result, {"Gain": gain.value}, caption
    )
    top = np.argsort(-gain.value)[:_MOST_ROWS]
    table = {
        "Resource": [catalogue.resource_names[each] for each in top],
        "Capacity": [f"{catalogue.capacity[each]:,}" for each in top],
        "Occupied": [f"{means['load'].value[each]:,.1f}" for each in top],
        "Gain": [money(gain.value[each]) for each in top],
        "Standard error": [money(gain.error[each]) for each in top],
    }
    return [chart, Listing("The resources that gain most", table)]


def _gain_by_product(result: NetworkResult, words: Words) -> Listing:
    means, network = result.workings.estimates.means, result.workings.policy.network
    extra, fares = means["more_sales"], network.tickets.products["fare"]
    top = np.argsort(-np.abs(extra.value * fares))[: _MOST_ROWS if len(fares) <= 200 else 0]
    rows = [
        (
            network.catalogue.product_names[each],
            f"{extra.value[each]:+,.2f}",
            extra.value[each] * fares[each],
            extra.error[each] * fares[each],
        )
        for each in top
    ]
    rows.append((f"All {words.fare}s", "", means["more_fares"].value, means["more_fares"].error))
    rows.append(
        ("Payments for calls and moves", "", -means["payments"].value, means["payments"].error)
    )
    names, tickets, amounts, errors = zip(*rows, strict=True)
    table = {
        "": names,
        "Sales": tickets,
        f"Revenue ({MONEY})": list(map(money, amounts)),
        "Standard error": list(map(money, errors)),
    }
    return Listing(
        "What changes from the baseline",
        table,
        f"The baseline sells none of the new {words.ticket}s. The gain is estimated more "
        "precisely than these averages, so the last two rows add up to it only within their "
        "standard errors.",
    )


def _flexible_buyers(result: NetworkResult, words: Words) -> Listing:
    found = details.flexible_sources(result)
    top = np.argsort(-np.array(found["tickets"]))[:_MOST_ROWS]
    table = {
        f"Flexible {words.ticket}": [found["product"][each] for each in top],
        "Taken from": [found["taken_from"][each] for each in top],
        "Sales": [f"{found['tickets'][each]:,.2f}" for each in top],
        "Standard error": [f"{found['tickets_error'][each]:,.2f}" for each in top],
    }
    caption = f"What the same simulated customers buy when the new {words.ticket}s are not on sale."
    return Listing("Where the flexible buyers come from", table, caption)


def _second_choices(result: NetworkResult, words: Words) -> Listing:
    """Returns the table of customers who buy up or are recaptured."""
    means = result.workings.estimates.means
    table: dict[str, list[str]] = {
        "": [
            f"Buy up to a higher {words.fare} for the same {words.seat}s",
            "Are recaptured by another product",
        ]
    }
    for heading, prefix in (("Chosen policy", ""), ("Baseline", "base_")):
        if f"{prefix}buy_up" in means:
            counts = (means[prefix + key] for key in ("buy_up", "recapture"))
            table[heading] = [f"{each.value:,.2f} ± {each.error:,.2f}" for each in counts]
    return Listing(
        "Customers whose first choice is closed",
        table,
        f"Per {words.departure}, with standard errors.",
    )


def _today(result: NetworkResult, words: Words) -> list[Chart | Listing]:
    """Returns the table of how the tickets on hand would be settled, if there are any."""
    found = details.settlement(result)
    top = np.argsort(-np.array(found["cost"]), kind="stable")[: 2 * _MOST_ROWS]
    table = {
        "Product": [found["product"][each] for each in top],
        "Itinerary, or called": [found["way"][each] for each in top],
        "Bookings": [f"{found['tickets'][each]:,}" for each in top],
        "Cost": [money(found["cost"][each]) for each in top],
    }
    caption = "Only the first rows are shown." if len(top) < len(found["cost"]) else ""
    return [Listing(f"If the {words.departure} were now", table, caption)] if len(top) else []
