"""The hotel's days and its policy in plain Python, without linked lists or running totals.

A night's outlook is a list of (value, cumulants at the start, cumulants at the end) of its stage.
"""

import math
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np

from callrm.models.hotel.booking.hurdles import CLASSES, chance_of_at_least
from callrm.models.hotel.booking.policy import safety_margins
from callrm.models.hotel.inputs.hotel import NEVER


def bernoulli(rooms, p):
    """The first three cumulants of so many rooms that all stay with this chance."""
    return rooms * p, rooms**2 * p * (1 - p), rooms**3 * p * (1 - p) * (1 - 2 * p)


@dataclass(eq=False)
class Guest:
    stay: SimpleNamespace
    held: int
    call_day: int
    premium: float
    called_on: int = NEVER
    walked: int = 0

    @property
    def nights(self):
        return range(self.stay.arrival, self.stay.arrival + self.stay.nights)


class Twin:
    def __init__(self, policy, stays):
        self.policy, self.guests, names = policy, {}, stays.dtype.names
        self.stays = [SimpleNamespace(**dict(zip(names, s, strict=True))) for s in stays.tolist()]
        self.bids, self.stages = list(policy.opening_prices), [(0, 0)] * len(policy.rooms)
        self.demand, self.values, self.revenue = {}, {}, 0.0
        self.margins = safety_margins(policy).tolist()

    def play(self):
        for index, stay in enumerate(self.stays):
            if stay.time < 0:
                self.guests[index] = Guest(stay, stay.rooms, stay.call_day, stay.premium)
        self.renew(0, ())
        for day in range(len(self.policy.means)):
            for index, stay in enumerate(self.stays):
                if math.floor(stay.time) == day and self.accepts(stay, day):
                    self.book(index, stay, day)
            for guest in self.guests.values():
                guest.held *= guest.stay.cancels_on != day
            due = [guest for guest in self.guests.values() if guest.call_day == day]
            self.renew(day + 1, {night for guest in due for night in guest.nights})
            self.call(due, day)
            self.check_in(day)
        return self

    def book(self, index, stay, day):
        terms = self.policy.terms[stay.segment]
        call_day = stay.arrival - terms.notice
        agrees = call_day >= day and stay.reluctance < terms.share
        guest = Guest(stay, stay.rooms, call_day if agrees else NEVER, terms.premium)
        self.guests[index] = guest
        self.values |= {(guest, night): self.value(guest, night, day) for night in guest.nights}

    def call(self, due, day):
        def saving(guest):
            stay = guest.stay
            cost = sum(self.cost(n, day + 1, stay.rooms, stay, guest) for n in guest.nights)
            stays = 1 - self.policy.cancels[stay.segment, stay.arrival - day]
            return stays * (cost - stay.price) - (guest.premium + 1e-5) * stay.price

        while (best := max((g for g in due[::-1] if g.held), key=saving, default=None)) and saving(
            best
        ) > 0:
            self.revenue -= best.premium * best.stay.price * best.held
            best.held, best.called_on = 0, day

    def check_in(self, day):
        def loss(guest):
            return guest.stay.price - sum(
                self.cost(n, day + 1, 1, guest.stay) for n in guest.nights[1:]
            )

        present = [guest for guest in self.guests.values() if guest.stay.arrival <= day][::-1]
        for night in reversed(range(day, len(self.policy.rooms))):
            staying = [guest for guest in present if night in guest.nights]
            while sum(guest.held for guest in staying) > self.policy.rooms[night]:
                walked = min((g for g in staying if g.held and g.stay.arrival == day), key=loss)
                walked.held, walked.walked = walked.held - 1, walked.walked + 1
                self.revenue -= self.policy.walk_cost
        self.revenue += sum(g.held * g.stay.price for g in present if g.stay.arrival == day)

    def accepts(self, stay, day):
        if stay.nights < self.policy.min_nights[stay.arrival]:
            return False
        terms, nights = (
            self.policy.terms[stay.segment],
            range(stay.arrival, stay.arrival + stay.nights),
        )
        firm = [self.cost(night, stay.time, stay.rooms, stay) for night in nights]
        if stay.price >= sum(firm) * (1 - 1e-9):
            return True
        share, callable_cost = terms.share * (stay.arrival - terms.notice >= day), 0.0
        for night, own in zip(nights, firm, strict=True):
            call = stay.price * (1 + terms.premium) * own / sum(firm)
            call = self.with_notice(call, own, night - day, night - stay.arrival + terms.notice)
            callable_cost += self.cost(night, stay.time, stay.rooms, stay, ceiling=call)
        return stay.price >= ((1 - share) * sum(firm) + share * callable_cost) * (1 - 1e-9)

    def with_notice(self, cost, bid, days_left, lag):
        left = self.policy.uncertainty
        unknown = min(left[min(lag, len(left) - 1)] / (left[days_left + 1] + 1e-100), 0.999)
        return cost + unknown * bid + max(cost - bid, 0) * (1 / (1 - unknown) - 1)

    def cost(self, night, time, rooms, stay=None, without=None, ceiling=math.inf):
        if stay is not None:
            ceiling = min(ceiling, self.policy.walk_cost + stay.price * (1 + 1e-6) + 1e-9)
        (start, end), classes = self.stages[night], {}
        late = float((time - start) / (end - start))
        for class_, value, first, last in [*self.demand[night], *self.booked(night, without)]:
            own = classes.setdefault(class_, [0.0] * 4)
            for moment in range(3):
                own[moment] += (1 - late) * first[moment] + late * last[moment]
            own[3] += value * ((1 - late) * first[0] + late * last[0])
        wanted = [classes[n] for n in sorted(classes, reverse=True) if classes[n][0] >= 1e-9]
        edges = np.minimum.accumulate([ceiling, *(each[3] / each[0] for each in wanted), 0.0])
        totals = np.cumsum([np.zeros(4), *wanted], axis=0).tolist()
        walk = min(ceiling + 1e-9, self.policy.walk_cost + self.policy.usual_rates[night] / 2)
        levels, points = (edges / walk).tolist(), min(rooms, 3)
        costs = []
        for point in range(points):
            left = self.policy.rooms[night] - int((point + 0.5) * rooms / points)
            chances = [
                self.chance(night, left, total, levels[n : n + 2]) for n, total in enumerate(totals)
            ]
            costs.append(-np.diff(edges) @ np.maximum.accumulate(chances))
        return np.mean(costs)

    def chance(self, night, rooms, cumulants, levels):
        (mean, variance, skew, _), (high, low) = cumulants, (min(each, 1) for each in levels)
        margin = min(self.margins[night], max(variance, 0) ** 0.5) * (low < 1)
        # The margin is uniform on this band, and on all bands together from -margin to margin.
        band = margin * (1 - 2 * high), margin * (1 - 2 * low)
        variance += ((band[1] - band[0]) ** 2 - (2 * margin) ** 2) / 12
        chance = chance_of_at_least(rooms, mean + sum(band) / 2, variance, skew)
        return chance * (levels[0] > levels[1])

    def class_of(self, night, value):
        return min(
            int(CLASSES * value / (value + 1.5 * self.policy.usual_rates[night])), CLASSES - 1
        )

    def booked(self, night, without):
        start, end = self.stages[night]
        for guest in self.guests.values():
            if guest.held and night in guest.nights and guest is not without:
                value, stay, rooms = self.values[guest, night], guest.stay, float(guest.held)
                ahead = [max(stay.arrival - day, -1) for day in (start, end - 1)]
                chances = [1 - self.policy.cancels[stay.segment, days + 1] for days in ahead]
                yield self.class_of(night, value), value, *(bernoulli(rooms, p) for p in chances)

    def share(self, night, nights):
        return self.weights[night] / sum(self.weights[each] for each in nights)

    def value(self, guest, night, day):
        stay, policy = guest.stay, self.policy
        if stay.arrival < min(day, night):
            return policy.walk_cost + 1e3 * policy.usual_rates[night]
        share = max(self.share(night, guest.nights), 1 / stay.nights)
        walking = stay.price * share + policy.walk_cost * share**0.5
        if not day <= guest.call_day < NEVER:
            return walking
        call = stay.price * (1 + guest.premium) * share
        early = self.with_notice(call, self.bids[night], night - day, night - guest.call_day)
        return min(walking, (2 * call + early) / 3)

    def renew(self, day, also):
        policy = self.policy
        self.weights = np.add(self.bids, 0.02 * policy.usual_rates)
        for night in range(max(day - 1, 0), len(policy.rooms)):
            if self.stages[night][1] <= day or night in also:
                self.stages[night] = day, day + policy.stage_days[max(night - day, 0)]
                self.demand[night] = list(self.to_come(night, day))
                for guest in self.guests.values():
                    if night in guest.nights:
                        self.values[guest, night] = self.value(guest, night, day)
                ceiling = policy.walk_cost + 4 * policy.usual_rates[night]
                self.bids[night] = self.cost(night, day, 1, ceiling=ceiling)

    def to_come(self, night, day):
        """Each segment's requests are put into classes first, and spread over its rates then."""
        policy = self.policy
        for segment in range(len(policy.terms)):
            classes = {}
            for value, first, last in self.requests(night, day, segment):
                classes.setdefault(self.class_of(night, value), []).append((value, first, last))
            for own in classes.values():
                middle = np.average([each[0] for each in own], weights=[each[1][0] for each in own])
                for chance, factor in zip(
                    policy.rate_chances, policy.rate_factors[segment], strict=True
                ):
                    into = self.class_of(night, middle * factor)
                    for value, first, last in own:
                        yield (
                            into,
                            value * factor,
                            (chance * first).tolist(),
                            (chance * last).tolist(),
                        )

    def requests(self, night, day, segment):
        policy = self.policy
        one, two, three = policy.party_moments[segment]
        for arrival in range(day, min(night + 1, len(policy.means))):
            shares = policy.length_shares[arrival, segment] * (arrival + policy.lengths > night)
            if not shares.any():
                continue
            ahead = np.maximum(arrival - np.array(self.stages[night]) + 1, 0)
            count = policy.means[arrival, segment] * policy.staying[segment, ahead]
            wide = policy.excess[arrival, segment] * policy.staying[segment, ahead] * shares.sum()
            skew = three + 3 * wide * one * two + 2 * wide**2 * one**3
            first, last = np.transpose([count * one, count * (two + wide * one**2), count * skew])
            for length, share in zip(policy.lengths, shares, strict=True):
                if share * first[0] > 0:
                    price = policy.rates[arrival, segment] * length
                    value = price * self.share(night, range(arrival, arrival + length))
                    yield value, share * first, share * last
