"""The hotel's days and its policy in plain Python, without linked lists or running totals.

A pool is a set of types. A night's outlook is a list of what wants it: a class, a pool, a value,
the cumulants at the start and at the end of its stage, and the most rooms that it can be.
"""

import math
from collections import Counter
from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np

from callrm.models.hotel.booking.chances import capped, chance_of_at_least
from callrm.models.hotel.booking.outlook import CLASSES
from callrm.models.hotel.booking.policy import safety_margins
from callrm.models.hotel.inputs.hotel import NEVER


def bernoulli(rooms, p):
    """The first three cumulants of so many rooms that all stay with this chance."""
    return np.array([rooms * p, rooms**2 * p * (1 - p), rooms**3 * p * (1 - p) * (1 - 2 * p)])


def nights_of(stay):
    return range(stay.arrival, stay.arrival + stay.nights)


@dataclass(eq=False)
class Guest:
    stay: SimpleNamespace
    held: int
    pool: frozenset
    price: float
    call_day: int = NEVER
    premium: float = 0.0
    tell_day: int = NEVER
    called_on: int = NEVER
    walked: int = 0
    given: Counter = field(default_factory=Counter)
    is_in_house: bool = False


class Twin:
    def __init__(self, policy, stays, members):
        self.policy, self.guests, names = policy, {}, stays.dtype.names
        self.stays = [SimpleNamespace(**dict(zip(names, s, strict=True))) for s in stays.tolist()]
        self.pools = [frozenset(np.flatnonzero(row).tolist()) for row in members]
        self.homes = {self.pools[pool]: own for own, pool in enumerate(policy.homes)}
        self.bids = dict(zip(self.pools, policy.opening_prices.T.tolist(), strict=True))
        self.stages, self.vacant = [(0, 0)] * len(policy.counts), policy.counts - policy.in_house
        self.demand, self.values, self.cheapest, self.revenue = {}, {}, {}, 0.0
        self.margins = safety_margins(policy)

    def play(self):
        for index, s in enumerate(self.stays):
            if s.time < 0:
                terms = s.call_day, s.premium, s.tell_day
                guest = self.guests[index] = Guest(s, s.rooms, self.pools[s.pool], s.price, *terms)
                guest.is_in_house = s.arrival < 0
        self.renew(0, ())
        for day in range(len(self.policy.means)):
            for index, stay in enumerate(self.stays):
                if math.floor(stay.time) == day:
                    self.answer(index, stay, day)
            for guest in self.guests.values():
                if guest.stay.cancels_on == day:
                    self.revenue += guest.held * self.fee(guest.stay, guest.price)
                    guest.held = 0
            due = [guest for guest in self.guests.values() if guest.call_day == day]
            self.renew(day + 1, {night for guest in due for night in nights_of(guest.stay)})
            self.call(due, day)
            for guest in self.waiting():
                if guest.tell_day == day:
                    net = self.net(guest.stay, guest.price)
                    guest.pool = self.cheapest_type(guest.stay, guest.pool, net, day + 1, guest)[1]
            self.check_in(day)
        return self

    def waiting(self):
        """The guests who hold rooms and have not checked in, the latest booking first."""
        return [each for each in self.guests.values() if each.held and not each.is_in_house][::-1]

    def net(self, stay, price):
        tariff = self.policy.tariffs[stay.segment]
        return price * tariff.kept - tariff.cost * stay.nights

    def fee(self, stay, price):
        tariff = self.policy.tariffs[stay.segment]
        return price * tariff.kept * tariff.fee

    def answer(self, index, stay, day):
        if stay.nights < self.policy.min_nights[stay.arrival]:
            return
        (call, flexible), own = self.policy.terms[stay.segment], self.pools[stay.pool]
        notice, wider = self.policy.tariffs[stay.segment].notice, self.pools[flexible.pool]
        is_callable = stay.arrival - call.notice >= day
        gain = self.surplus(stay, own, stay.price, notice, call if is_callable else None)
        guest, paid = Guest(stay, stay.rooms, own, stay.price), stay.price * (1 - flexible.premium)
        agrees = stay.flexibility < flexible.share and stay.arrival - flexible.notice >= day
        if (
            agrees
            and own < wider
            and self.surplus(stay, wider, paid, flexible.notice) > max(gain, 0)
        ):
            guest.pool, guest.price, notice = wider, paid, flexible.notice
        elif gain < 0:
            return
        elif is_callable and stay.reluctance < call.share:
            guest.call_day, guest.premium = stay.arrival - call.notice, call.premium
        if notice and day < stay.arrival and guest.pool not in self.homes:
            guest.tell_day = max(stay.arrival - notice, day)
        self.guests[index] = guest
        for night in nights_of(stay):
            self.count(guest, night, day)

    def surplus(self, stay, pool, paid, notice, call=None):
        policy, days_left = self.policy, stay.arrival - int(stay.time)
        for night in nights_of(stay):
            for outer in (each for each in self.pools if pool <= each):
                rooms = policy.counts[night, list(outer)].sum()
                booked = rooms - self.unbooked(night, outer) + stay.rooms
                if stay.rooms > rooms or booked > policy.limit * rooms + 1e-9:
                    return -math.inf
        if policy.limit < math.inf:
            return paid
        net, cancels = self.net(stay, paid), policy.cancels[stay.segment, days_left + 1]
        worth = net + self.fee(stay, paid) * cancels / max(1 - cancels, 1e-9)
        cost = self.stay_cost(stay, pool, net, stay.time)
        if notice and pool not in self.homes:
            told = self.cheapest_type(stay, pool, net, stay.time)[0]
            cost += self.unknown(days_left, min(notice, days_left)) * (told - cost)
        if call is not None and 0 < cost * (1 - call.share) <= worth < cost:
            ratio = (net + call.premium * paid) / cost
            own = self.stay_cost(stay, pool, net, stay.time, call=(ratio, call))
            cost += call.share * min(own - cost, 0)
        return worth - cost * (1 - 1e-9)

    def cheapest_type(self, stay, pool, net, time, without=None):
        homes = [each for each in self.pools[::-1] if each <= pool and each in self.homes]
        costs = [self.stay_cost(stay, each, net, time, without) for each in homes]
        return next(e for e in zip(costs, homes, strict=True) if e[0] * (1 - 1e-9) <= min(costs))

    def call(self, due, day):
        def saving(guest):
            stay, net = guest.stay, self.net(guest.stay, guest.price)
            cost = self.stay_cost(stay, guest.pool, net, day + 1, guest)
            cancels = self.policy.cancels[stay.segment, stay.arrival - day]
            fee = cancels * self.fee(stay, guest.price)
            return (1 - cancels) * (cost - net) - fee - (guest.premium + 1e-5) * guest.price

        while True:
            best = max((guest for guest in due[::-1] if guest.held), key=saving, default=None)
            if not best or saving(best) <= 0:
                return
            self.revenue -= best.premium * best.price * best.held
            best.held, best.called_on = 0, day

    def check_in(self, day):
        def later(guest, pool):
            net = self.net(guest.stay, guest.price)
            return self.stay_cost(guest.stay, pool, net, day + 1, rooms=1, first=1)

        def loss(guest):
            return self.net(guest.stay, guest.price) - later(guest, guest.pool)

        def walk(guest, rooms):
            guest.held, guest.walked = guest.held - rooms, guest.walked + rooms
            self.revenue -= rooms * self.policy.walk_cost

        arriving = [guest for guest in self.waiting() if guest.stay.arrival == day]
        for night in reversed(range(day, len(self.vacant))):
            for pool in self.pools:
                own = [g for g in arriving if night in nights_of(g.stay) and g.pool <= pool]
                while sum(guest.held for guest in own) > self.vacant[night, list(pool)].sum():
                    walk(min((guest for guest in own if guest.held), key=loss), 1)
        for guest in sorted(arriving, key=lambda g: (self.pools.index(g.pool), -g.stay.nights)):
            guest.is_in_house, nights = True, list(nights_of(guest.stay))
            for _ in range(guest.held):
                homes = [e for e in self.pools[::-1] if e <= guest.pool and e in self.homes]
                homes = [each for each in homes if self.vacant[nights, self.homes[each]].all()]
                if homes:
                    costs = [0 if each == guest.pool else later(guest, each) for each in homes]
                    best = next(
                        n for n, cost in enumerate(costs) if cost * (1 - 1e-9) <= min(costs)
                    )
                    guest.given[self.homes[homes[best]]] += 1
                    self.vacant[nights, self.homes[homes[best]]] -= 1
            walk(guest, guest.held - guest.given.total())
            self.revenue += guest.held * self.net(guest.stay, guest.price)

    def unknown(self, days_left, lag):
        left = self.policy.uncertainty
        return min(left[min(lag, len(left) - 1)] / (left[days_left + 1] + 1e-100), 0.999)

    def with_notice(self, cost, bid, days_left, lag):
        unknown = self.unknown(days_left, lag)
        return cost + unknown * bid + max(cost - bid, 0) * (1 / (1 - unknown) - 1)

    def stay_cost(self, stay, pool, net, time, without=None, rooms=None, first=0, call=None):
        rooms, walk_cost = rooms or stay.rooms, self.policy.walk_cost
        walk, total, walks = walk_cost + max(net, 0) * (1 + 1e-6) + 1e-9, 0.0, [(0.0, 0.0)]
        for night in nights_of(stay)[first:]:
            own, risk = self.room_cost(night, pool, time, rooms, walk, without)
            others = [(-day, price) for each, day, price in self.cheapest[night] if each <= pool]
            latest, cheapest = min(others, default=(1, 0))
            loss = min(walk, walk_cost + cheapest * (1 + 1e-6)) if -latest >= stay.arrival else walk
            if call and own:
                ratio, terms = call
                lag = night - stay.arrival + terms.notice
                ceiling = min(self.with_notice(ratio * own, own, night - int(time), lag), walk)
                own = self.room_cost(night, pool, time, rooms, ceiling, without)[0]
                loss = min(loss, net + terms.premium * stay.price)
            total += own
            walks.append((risk * loss, risk))
        worst, risk = max(walks, key=lambda each: each[0])
        return total if first else total + risk**3 * max(worst - total, 0)

    def unbooked(self, night, pool, without=None):
        guests = [g for g in self.waiting() if night in nights_of(g.stay) and g is not without]
        return self.vacant[night, list(pool)].sum() - sum(g.held for g in guests if g.pool <= pool)

    def room_cost(self, night, pool, time, rooms, ceiling, without=None):
        """The mean cost of each of the rooms, and their mean chance of causing a walk."""
        safe = min(self.unbooked(night, each, without) for each in self.pools if pool <= each)
        safe, found = min(max(safe, 0), rooms), np.zeros(2)
        wanted, firm = self.wanted(night, pool, time, without)
        for done, size in ((0, safe), (safe, rooms - safe)):
            for point in range(points := min(size, 3)):
                taken = done + int((point + 0.5) * size / points)
                risk = self.full(night, pool, taken, firm, 1, 1) if taken >= safe else 0
                cost = self.integral(night, pool, taken, wanted, ceiling)
                found += np.array([cost, risk]) * size / points / rooms
        return found

    def wanted(self, night, pool, time, without):
        """What wants the night within the pool's largest pool, and the firm bookings among it."""
        (start, end), root = self.stages[night], max(e for e in self.pools if pool <= e)
        late, items, firm = (time - start) / (end - start), [], []
        for class_, own, value, first, last, most in self.demand[night]:
            items.append((class_, own, value, np.append((1 - late) * first + late * last, most)))
        for guest in self.waiting():
            if night in nights_of(guest.stay) and guest is not without:
                (value, is_firm), stay = self.values[guest, night], guest.stay
                ahead = [max(stay.arrival - day, -1) for day in (start, end - 1)]
                chances = [1 - self.policy.cancels[stay.segment, days + 1] for days in ahead]
                first, last = (bernoulli(guest.held, p) for p in chances)
                rooms = np.append((1 - late) * first + late * last, guest.held)
                items.append((self.class_of(night, value), guest.pool, value, rooms))
                firm += items[-1:] * is_firm
        return [each for each in items if each[1] <= root], firm

    def integral(self, night, pool, taken, wanted, ceiling):
        walk = min(ceiling + 1e-9, self.policy.walk_cost + self.policy.usual_rates[night] / 2)
        cost, above, chance, counted = 0.0, ceiling, 0.0, []
        for class_ in [*sorted({each[0] for each in wanted}, reverse=True), None]:
            own = [each for each in wanted if each[0] == class_]
            if own and sum(each[3][0] for each in own) < 1e-9:
                continue
            value = np.average([e[2] for e in own], weights=[e[3][0] for e in own]) if own else 0.0
            if value < above:
                chance = max(
                    chance, self.full(night, pool, taken, counted, value / walk, above / walk)
                )
                cost, above = cost + chance * (above - value), value
            counted += own
        return cost

    def full(self, night, pool, taken, wanted, low, high):
        """The largest chance of being full, over the pool and those around it."""

        def rooms(own):
            return self.vacant[night, list(own)].sum() - taken * (pool <= own)

        def load(own):
            total = sum((each[3] for each in wanted if each[1] == own), np.zeros(4))
            inside = [each for each in self.pools if each < own]
            for child in (each for each in inside if not any(each < other for other in inside)):
                *cumulants, most = load(child)
                if most > rooms(child):
                    cumulants = capped(rooms(child), *cumulants)
                total += [*cumulants, min(most, rooms(child))]
            return total

        def chance(own):
            mean, variance, skew, most = load(own)
            counts = self.policy.counts[night]
            margin = self.margins[night] * (counts[list(own)].sum() / max(counts.sum(), 1)) ** 0.5
            margin = min(margin, max(variance, 0) ** 0.5) * (low < 1)
            # The margin is uniform on this band, and on all bands together from -margin to margin.
            band = margin * (1 - 2 * min(high, 1)), margin * (1 - 2 * low)
            variance += ((band[1] - band[0]) ** 2 - (2 * margin) ** 2) / 12
            return chance_of_at_least(rooms(own), mean + sum(band) / 2, variance, skew, most)

        return max(chance(own) for own in self.pools if pool <= own)

    def class_of(self, night, value):
        middle = 1.5 * self.policy.usual_rates[night]
        return min(int(CLASSES * value / (value + middle)), CLASSES - 1)

    def share(self, pool, night, nights):
        return self.weights[pool][night] / sum(self.weights[pool][each] for each in nights)

    def count(self, guest, night, day):
        stay, net = guest.stay, max(self.net(guest.stay, guest.price), 0)
        share = max(self.share(guest.pool, night, nights_of(stay)), 1 / stay.nights)
        value = net * share + self.policy.walk_cost * share**0.5
        if is_callable := day <= guest.call_day < NEVER:
            call, bid = (net + guest.premium * guest.price) * share, self.bids[guest.pool][night]
            early = self.with_notice(call, bid, night - day, night - guest.call_day)
            value = min(value, (2 * call + early) / 3)
        self.values[guest, night] = value, not is_callable
        self.cheapest[night].append((guest.pool, stay.arrival, net))

    def renew(self, day, also):
        policy = self.policy
        self.weights = {pool: bids + 0.02 * policy.usual_rates for pool, bids in self.bids.items()}
        for night in range(max(day - 1, 0), len(policy.counts)):
            if self.stages[night][1] <= day or night in also:
                self.stages[night] = day, day + policy.stage_days[max(night - day, 0)]
                self.demand[night], self.cheapest[night] = list(self.to_come(night, day)), []
                for guest in self.waiting():
                    if night in nights_of(guest.stay):
                        self.count(guest, night, day)
                for pool in self.pools:
                    wanted, ceiling = self.wanted(night, pool, day, None)[0], 4 * policy.usual_rates
                    self.bids[pool][night] = self.integral(night, pool, 0, wanted, ceiling[night])

    def to_come(self, night, day):
        """Each segment's requests are put into classes first, and spread over its rates then."""
        policy = self.policy
        for segment, number in zip(*np.nonzero(policy.pool_shares), strict=True):
            pool, classes, cost = self.pools[number], {}, policy.tariffs[segment].cost
            root = max(each for each in self.pools if pool <= each)
            for each in self.requests(night, day, segment, root):
                classes.setdefault(self.class_of(night, each[0] * each[1]), []).append(each)
            shares = policy.rate_chances * policy.pool_shares[segment, number]
            factors = policy.rate_factors[segment] * policy.pool_factors[segment, number]
            for own in classes.values():
                for share, factor in zip(shares, factors, strict=True):
                    values = [(rate * factor - cost) * nights for rate, nights, _, _ in own]
                    if (middle := np.average(values, weights=[e[2][0] for e in own])) > 0:
                        into = self.class_of(night, middle)
                        for value, (*_, first, last) in zip(values, own, strict=True):
                            yield into, pool, value, share * first, share * last, 1e6

    def requests(self, night, day, segment, root):
        """Yields each stay's rate, its nights that fall on this night, and its cumulants."""
        policy, tariff = self.policy, self.policy.tariffs[segment]
        one, two, three = policy.party_moments[segment]
        for arrival in range(day, min(night + 1, len(policy.means))):
            shares = policy.length_shares[arrival, segment] * (arrival + policy.lengths > night)
            ahead = np.maximum(arrival - np.array(self.stages[night]) + 1, 0)
            count = policy.means[arrival, segment] * (staying := policy.staying[segment, ahead])
            wide = policy.excess[arrival, segment] * staying * shares.sum()
            skew = three + 3 * wide * one * two + 2 * wide**2 * one**3
            first, last = np.transpose([count * one, count * (two + wide * one**2), count * skew])
            for length, share in zip(policy.lengths, shares, strict=True):
                if share * first[0] > 0:
                    fees = tariff.fee * (policy.lead[segment, ahead[0]] / staying[0] - 1)
                    rate = policy.rates[arrival, segment] * tariff.kept * (1 + fees)
                    nights = length * self.share(root, night, range(arrival, arrival + length))
                    yield rate, nights, share * first, share * last
