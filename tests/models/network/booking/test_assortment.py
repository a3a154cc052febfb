"""Which products to open."""

import numpy as np
import pytest

from callrm.models.network.booking.assortment import MOST_SEARCHED, empty_assortment, open_best
from tests.helpers import poisson
from tests.models.network.cases import arrays

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


@pytest.mark.parametrize(
    ("size", "streams"), [(6, 1), (13, 1), (7, 3), (MOST_SEARCHED, 4), (13, 5)]
)
def test_the_open_set_against_every_set(size, streams):
    rng, shares = np.random.default_rng(size), []
    sets = np.arange(1 << size)[:, None] >> np.arange(size) & 1
    for _ in range(30):
        fares, weights = rng.uniform(50, 500, size), rng.exponential(1, (streams, size)) ** 3
        none, means = rng.uniform(0.1, 3, streams), rng.uniform(1, 5, streams)
        names = [f"p{n}" for n in range(size)]
        markets = {
            f"m{n}": {
                "demand": poisson(means[n]),
                "weights": dict(zip(names, weights[n], strict=True)),
                "no_purchase": none[n],
            }
            for n in range(streams)
        }
        products = {
            name: {"uses": "A", "fare": fare} for name, fare in zip(names, fares, strict=True)
        }
        scenario = {"resources": {"A": {"capacity": 9}}, "products": products, "markets": markets}
        given = arrays(scenario | {"model": "network"})
        customers = given.customers
        assortment = empty_assortment(customers.markets)
        assortment.margin[:] = fares
        earned = [open_best(customers.markets, 0, customers.rates[0], assortment)]
        values = (sets * fares) @ weights.T / (none + sets @ weights.T) @ means
        assert earned[0] == pytest.approx(
            values[assortment.is_open.astype(int) @ (1 << np.arange(size))]
        )
        shares.append(earned[0] / values.max())
    if streams == 1 or size <= MOST_SEARCHED:
        assert shares == pytest.approx([1] * 30)
    else:
        assert min(shares) > 0.98 and np.mean(shares) > 0.999
