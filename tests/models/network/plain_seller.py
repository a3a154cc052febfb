"""The plain twin of `acceptance.py`, `assortment.py` and `values.py`, for the plain process."""

from functools import cache
from itertools import combinations
from types import SimpleNamespace

import numpy as np

from callrm.models.network.booking.values import BY_PRICE, BY_STATE, LAYOUT


def row_at(values, time):
    stage = min(int(time * values.stages), len(values.table) - 2)
    part = time * values.stages - stage
    return stage, (1 - part) * values.table[stage] + part * values.table[stage + 1]


@cache
def _fields(layout):
    return SimpleNamespace(**dict(zip(LAYOUT.names, layout, strict=True)))


def pool_value(row, layout, seats, callables):
    layout = layout if isinstance(layout, SimpleNamespace) else _fields(layout.item())
    table = row[layout.offset :][: layout.levels * layout.points].reshape(layout.levels, -1)

    def on_level(level):
        """At the same number of empty seats, and straight beyond the row's ends."""
        at = (
            seats - callables + level * layout.step if layout.levels > 1 else seats
        ) / layout.block
        point = int(min(max(at, 0), layout.points - 2))
        return table[level, point] + (at - point) * (table[level, point + 1] - table[level, point])

    top = (layout.levels - 1) * layout.step
    if callables > top > layout.seats:
        payment = (table[-2, 0] - table[-1, 0]) / layout.step
        return pool_value(row, layout, seats, top) - payment * (callables - top)
    level = min(callables / layout.step, layout.levels - 1)
    below, rest = int(level), level % 1
    return (1 - rest) * on_level(below) + (rest * on_level(below + 1) if rest else 0)


class PlainSeller:
    """Decides one sample's requests under a policy."""

    def __init__(self, policy):
        self.network, self.values, self.is_tuned = policy.network, policy.values, policy.is_tuned
        self.sets, self.asked = {}, {}

    def __call__(self, request, seating, sales):
        markets, sold = self.network.customers.markets, [each.kind for each in sales if each]
        group = markets.group[request.stream]
        members = markets.members[slice(*markets.by_group[group : group + 2])].tolist()
        offers = {each: self.margin(each, request.time, seating, sold) for each in members}
        margins = {each: margin for each, (margin, _) in offers.items() if margin > 0}
        interval = -(-len(members) // self.network.settings.products_a_request)
        if not self.asked.get(group, 0) % interval:
            self.sets[group] = self.best_set(group, request.time, margins)
        self.asked[group] = self.asked.get(group, 0) + 1
        return {each: offers[each][1] for each in self.sets[group] if each in margins}

    def margin(self, number, time, seating, sold):
        product, found = self.network.tickets.products[number], [(-np.inf, 0)]
        for pair in range(product.first, product.end) if product.is_sold else ():
            sides = zip(
                (1 - product.share, product.share), self.network.tickets.pairs[pair], strict=True
            )
            cost = sum(
                chance * (self.cost(kind, time, sold) if seating.fits(kind) else np.inf)
                for chance, kind in sides
                if chance
            )
            found.append((product.fare * (1 + 1e-9) - cost, pair))
        return max(found, key=lambda each: each[0])

    def cost(self, kind, time, sold):
        values = self.values
        if values.form == BY_PRICE:
            return values.table[0, kind]
        stage, row = row_at(values, time)
        if values.form == BY_STATE:
            state = len(values.after) - 1
            for each in sold:
                state = values.after[state, each]
            after = values.after[state, kind]
            return row[state] - row[after] if after >= 0 else np.inf
        before, after = self.states(sold), self.states([*sold, kind])
        if any(seats < 0 for _, seats, _ in after):
            return np.inf
        cost = sum(
            pool_value(row, *a) - pool_value(row, *b) for a, b in zip(before, after, strict=True)
        )
        if self.is_tuned:
            return max(cost + values.corrections[stage, kind] @ self.features(row, before, cost), 0)
        return cost

    def states(self, sold):
        """For each pool: its layout, its seats left and its callables held."""
        values, booked = self.values, self.network.catalogue.booked
        seats, callables = values.layout["seats"].copy(), np.zeros(len(values.layout), int)
        for kind, count in enumerate(np.bincount(sold, minlength=len(booked)).tolist()):
            needs = values.needs[values.by_kind[kind] : values.by_kind[kind + 1]]
            for pool, firm, freeable in needs.tolist():
                seats[pool] -= count * firm
                callables[pool] += (count + booked[kind]) * freeable
        return list(zip(map(_fields, values.layout.tolist()), seats, callables, strict=True))

    def features(self, row, states, cost):
        scale, prices, by_pool = self.values.scale, [], []
        for layout, seats, held in states:
            price = scale
            if seats:
                price = min(
                    pool_value(row, layout, seats, held) - pool_value(row, layout, seats - 1, held),
                    scale,
                )
                prices.append(price)
            by_pool += [price, *(scale * each / max(layout.seats, 1) for each in (seats, held))]
        return [cost, scale, min([scale, *prices]), max([0, *prices]), *by_pool]

    def best_set(self, group, time, margins):
        customers, markets = self.network.customers, self.network.customers.markets
        rates = customers.rates[max(int(np.ceil(time - 1e-9)) - 1, 0)]

        def earned(chosen):
            total = 0.0
            for stream in range(*markets.streams[group : group + 2]):
                choices = markets.choices[slice(*markets.by_stream[stream : stream + 2])]
                pairs = choices[["product", "weight"]].tolist()
                own = [(weight, margins[each]) for each, weight in pairs if each in chosen]
                if own:
                    weight = markets.none[stream] + sum(w for w, _ in own)
                    total += rates[stream] * sum(w * margin for w, margin in own) / weight
            return round(total, 7), len(chosen)

        sizes = range(len(margins) + 1)
        return max((chosen for size in sizes for chosen in combinations(margins, size)), key=earned)
