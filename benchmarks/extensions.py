"""Induced demand, walk-ups, overbooking and many fare classes."""

import json

import revmng

from benchmarks import harness
from callrm.models.multifare import MultifareProblem, solve


def ten_classes() -> str:
    classes = [
        {
            "name": f"C{n}",
            "fare": 80 + 45 * n,
            "demand": {"distribution": "negative_binomial", "mean": 110 / (1 + 0.6 * n), "beta": 2},
        }
        for n in range(10)
    ]
    classes[0]["reservation_price"] = {"distribution": "uniform", "min": 0, "max": 300}
    return f"classes={json.dumps(classes)}"


def against_revmng() -> list[bool]:
    dear_to_cheap = [(1000.0 - 30 * n, 20.0 + 2 * n, 6.0 + 0.6 * n) for n in range(26)]
    classes = [
        {
            "name": str(fare),
            "fare": fare,
            "demand": {"distribution": "normal", "mean": mean, "sd": sd},
        }
        for fare, mean, sd in reversed(dear_to_cheap)
    ]

    def ours():
        return solve(MultifareProblem(capacity=1000, classes=classes))

    def theirs():
        return revmng.optimal_protection_levels(dear_to_cheap, 1000)

    mine, other = ours(), theirs()
    levels = zip(list(mine.protection.values())[-2::-1], other.protection_levels, strict=True)
    seats = max(abs(a - b) for a, b in levels)
    share = abs(mine.expected_revenue / other.expected_revenue - 1)
    return [
        harness.faster(
            "26 classes on 1,000 seats, against revmng",
            harness.seconds(ours),
            harness.seconds(theirs, 3),
            30,
        ),
        harness.verdict(
            seats <= 1 and share < 1e-4,
            "Agreement with revmng",
            f"levels within {seats:g} seats, revenue within {share:.1e}",
        ),
    ]


def run() -> list[bool]:
    plain = harness.optimize("callable").seconds
    verdicts = [
        harness.within(f"{name}, against callable", harness.optimize(name).seconds, plain, 3)
        for name in ("induction", "walk-up", "overbooking", "multifare")
    ]
    ten = harness.optimize("multifare", "capacity=300", ten_classes(), repeats=3)
    return [
        *verdicts,
        harness.within("Ten classes on 300 seats, against callable", ten.seconds, plain, 10),
        harness.memory("Ten classes on 300 seats", ten, 1000),
        *against_revmng(),
    ]
