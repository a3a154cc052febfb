"""Drawing requests."""

import numpy as np
import pytest

from callrm.models.network.booking.arrivals import draw_arrivals
from tests.models.network.cases import arrays

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


def test_requests_follow_their_curves_and_are_in_order():
    customers = arrays("hub", {"demand_scale": 2}).customers
    edges, time, stream, _ = draw_arrivals(customers, np.random.default_rng(0), 20_000)
    assert set(np.flatnonzero(np.diff(time) < 0) + 1) <= set(edges)
    counts = np.histogram2d(time, stream, (np.arange(13) / 2, np.arange(7)))[0] / 20_000
    assert counts == pytest.approx(np.repeat(customers.rates, 2, axis=0) / 2, abs=0.04)
    assert customers.rates.sum() == pytest.approx(37)


@pytest.mark.parametrize("steps", [30, 60, 6000])
def test_each_interval_has_at_most_one_request_however_rare_they_are(steps):
    customers = arrays("hub", {"steps": steps}).customers
    edges, time, stream, _ = draw_arrivals(customers, np.random.default_rng(0), 20_000)
    assert set(np.flatnonzero(np.diff(time) <= 0) + 1) <= set(edges)
    assert np.abs(time * steps / 6 - np.rint(time * steps / 6)).max() < 1e-6
    counts = np.histogram2d(time - 1e-9, stream, (np.arange(7), np.arange(7)))[0] / 20_000
    assert counts == pytest.approx(customers.rates, abs=0.04)
    chances = customers.rates.sum(axis=1) / (steps / 6)
    assert np.diff(edges).var() == pytest.approx(steps / 6 * chances @ (1 - chances), rel=0.05)
