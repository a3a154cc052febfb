"""The tables behind a result."""

import numpy as np

from callrm.models.exhibits import Table
from callrm.models.network.explain import bid_prices
from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.solver import NetworkResult
from callrm.probability.moments import Mean

NEW = "(new customers)"


def details(problem: NetworkProblem, result: NetworkResult) -> dict[str, Table]:
    policy, tables = result.workings.policy, {}
    if not bid_prices.why_no_table(policy):
        tables["bid_prices"] = bid_prices.table(problem, policy)
    tables |= {
        "products": products(problem, result),
        "resources": resources(result),
        "revenue_by_premium": revenue_by_premium(result),
    }
    if result.workings.estimates.diverted:
        tables["flexible_sources"] = flexible_sources(result)
    if problem.from_period:
        tables |= {"availability": availability(result), "settlement": settlement(result)}
    return tables


def _with_error(column: str, mean: Mean | None) -> Table:
    return {column: mean.value, f"{column}_error": mean.error} if mean else {}


def products(problem: NetworkProblem, result: NetworkResult) -> Table:
    """Returns the table of each product's fare, demand, sales and revenue."""
    network, means = result.workings.policy.network, result.workings.estimates.means
    fares = network.tickets.products["fare"]
    return {
        "product": list(problem.products),
        "fare": fares,
        "demand": network.first_choices,
        "participation": network.tickets.products["share"],
        **_with_error("sales", means["sales"]),
        "revenue": fares * means["sales"].value,
        **_with_error("base_sales", means.get("base_sales")),
        **_with_error("extra_sales", means.get("more_sales")),
    }


def resources(result: NetworkResult) -> Table:
    """Returns the table of each resource's bid price, load and revenue."""
    policy, means = result.workings.policy, result.workings.estimates.means
    catalogue = policy.network.catalogue
    return {
        "resource": catalogue.resource_names,
        "capacity": catalogue.capacity,
        "bid_price": [
            None if np.isinf(price) else price for price in policy.prices_today().tolist()
        ],
        **_with_error("load", means["load"]),
        "load_factor": means["load"].value / np.maximum(catalogue.capacity, 1),
        **_with_error("revenue", means["by_resource"]),
        **_with_error("base_load", means.get("base_load")),
        **_with_error("gain", means.get("more_by_resource")),
    }


def revenue_by_premium(result: NetworkResult) -> Table:
    """Returns the revenue at the search's grid of premiums, shifted to meet the result's."""
    rows, search, offers = [], result.workings.search, result.workings.policy.network.offers
    for offer, chosen in result.premium.items():
        points = sorted({*search.grids[offer], *([] if chosen is None else [chosen])})
        if not points:
            continue
        (gain := Mean()).add(search.gains(result.premium, offer, points))
        without = result.expected_revenue
        if chosen is not None:
            without -= gain.value[points.index(chosen)]
        rows += [
            (offer, premium, offers[offer].share(premium), without + value, value, error)
            for premium, value, error in zip(points, gain.value, gain.error, strict=True)
        ]
    columns = ("offer", "premium", "participation", "expected_revenue", "gain", "gain_error")
    return {name: [row[at] for row in rows] for at, name in enumerate(columns)}


def flexible_sources(result: NetworkResult) -> Table:
    """Returns the table of what the buyers of each flexible product would buy without it."""
    found = result.workings.estimates
    names, count = [*result.workings.policy.network.catalogue.product_names, NEW], found.samples
    pairs = sorted(found.diverted, key=lambda pair: (pair[0], -found.diverted[pair][0]))
    sums, squares = np.array([found.diverted[pair] for pair in pairs]).T
    return {
        "product": [names[flexible] for flexible, _ in pairs],
        "taken_from": [names[instead] for _, instead in pairs],
        "tickets": sums / count,
        "tickets_error": np.sqrt(np.maximum(squares - sums**2 / count, 0) / (count - 1) / count),
    }


def availability(result: NetworkResult) -> Table:
    """Returns the table of whether each product is open now, and when it reopens if not."""
    policy = result.workings.policy
    is_open, costs = policy.today()
    return {
        "product": policy.network.catalogue.product_names,
        "open": is_open.tolist(),
        "fare": policy.network.tickets.products["fare"],
        "cost": [cost if np.isfinite(cost) else None for cost in costs.tolist()],
        "opens_after": [share if share > 0 else None for share in policy.reopenings.tolist()],
    }


def settlement(result: NetworkResult) -> Table:
    """Products that share a kind of ticket fill its ways in the order in which they are listed."""
    policy = result.workings.policy
    catalogue, costs = policy.network.catalogue, policy.network.tickets.ways["cost"]
    left = policy.held_today.tolist()
    rows: dict[tuple[str, str, float], int] = {}
    for number, side in zip(*np.nonzero(catalogue.bookings), strict=True):
        count = int(catalogue.bookings[number, side])
        kind = catalogue.products["offered" if side else "standard"][number]
        for way in catalogue.ways_of(kind):
            if taken := min(count, left[way]):
                key = catalogue.product_names[number], catalogue.way_name(way), float(costs[way])
                rows[key] = rows.get(key, 0) + taken
                count, left[way] = count - taken, left[way] - taken
    return {
        "product": [product for product, _, _ in rows],
        "way": [way for _, way, _ in rows],
        "tickets": list(rows.values()),
        "cost": [count * cost for (_, _, cost), count in rows.items()],
    }
