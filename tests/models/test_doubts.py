"""Input that was probably misread stops a run, and input that is only unusual does not."""

import pytest

from tests.helpers import faults, poisson, problem


@pytest.mark.parametrize(
    ("starter", "owner"),
    [("callable", "low."), ("overbooking", "")],
    ids=["callable", "overbooking"],
)
def test_premiums_in_place_of_recall_prices_stop(starter, owner):
    def table(*prices):
        points = [[prices[0], 0], [prices[1], 1]]
        keys = {
            "fare": 150,
            "reservation_price": None,
            "participation": points,
            "demand": poisson(90),
        }
        return {owner + key: value for key, value in keys.items()}

    (fault,) = faults(starter, table(0, 0.5))
    assert "write 150.5, and if it is a share of the fare, write 225" in fault
    assert "nothing is callable" in problem(starter, table(100, 140)).cautions()[0].text


def test_a_payment_needs_its_kind_of_recall():
    price = problem("reset").high.fare
    (fault,) = faults("reset", {"recall": None, "recall_price": price, "compensation": None})
    assert '"recall: callable" to pay the recall_price, or "recall: free"' in fault
    assert problem("reset", {"recall": "free", "recall_price": price}).grant_share == 0


def test_a_networks_premium_is_refused_only_if_no_seat_could_repay_it():
    table = {"offers.buyback.participation": [[0, 0], [40, 0.8]]}
    (fault,) = faults("network", table)
    assert "0.25 for 25%, and if it is a share, end the table at 10" in fault
    assert problem("network", table | {"products.north-low.fare": 10}).cautions() == []
