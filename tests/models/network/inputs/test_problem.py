"""Networks from files, and bad input."""

from pathlib import Path

import pytest
import yaml

from callrm.numerics import highs
from tests.helpers import cli, cli_rows, csv_rows, faults, poisson
from tests.models.network.cases import BOOKED, EXAMPLES, HARD, network, one_night

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


@pytest.mark.usefixtures("few_samples")
def test_a_network_from_spreadsheets():
    Path("legs.csv").write_text("name,capacity\n001,4\n002,5\n")
    Path("curves.csv").write_text("name,May,June\nearly,3,1\n")
    Path("products.csv").write_text("name,uses,fare\nlow,001 | 002,90\nhigh,001,200\n")
    header = "name,demand.distribution,demand.mean,curve,weights.low,weights.high,no_purchase"
    Path("markets.csv").write_text(f"{header}\nall,poisson,9,early,2,1,1\n")
    sheets = {key: f"{key}.csv" for key in ("products", "markets", "curves")}
    Path("s.yaml").write_text(
        yaml.safe_dump(sheets | {"model": "network", "resources": "legs.csv"})
    )
    command = ["optimize", "s.yaml", "--set", "method=exact", "--set", "products.low.fare=140"]
    (row,) = cli_rows(*command, "--out", "r.csv", "--detail", "d")
    assert csv_rows(Path("d/products.csv").read_text())[0]["fare"] == "140.0"
    assert cli_rows("optimize", "r.csv.run.json") == [row]
    done = cli(*command, "--detail", ".")
    assert (done.exit_code, "would be lost" in done.stderr) == (2, True)
    Path("products.csv").write_text("name,uses,fare\nlow,001 | 02,90\nhigh,001,200\n")
    assert faults("s.yaml") == [
        'products.csv:2: products.low.uses: unknown resource "02"; did you mean "002"?'
    ]


@pytest.mark.parametrize(
    ("name", "overrides", "key", "remedy"),
    [
        ("move", {"products.AM-low.moves_to": "PMM"}, "products.AM-low.moves_to", 'mean "PM"'),
        ("hub", {"products.A-low.curve": "erly"}, "products.A-low.curve", 'mean "early"'),
        ("hub", {"products.A-low.offer": "bayback"}, "products.A-low.offer", 'mean "buyback"'),
        ("hub", {"curves.late": [1, 2]}, "curves.late", "has 2 periods, but early has 6"),
        ("hub", {"curves.late": [0] * 6}, "curves.late", "a weight above 0"),
        ("hub", {"products.A-low.uses": "A + A"}, "products.A-low.uses", "twice"),
        ("hub", {"products.A-low.uses": "A +"}, "products.A-low.uses", "a name is missing"),
        ("hub", {"products.A-high.moves_to": "B"}, "products.A-high.moves_to", "needs an offer"),
        ("hub", {"steps": 6}, "steps", "use at least 30"),
        ("hub", {"steps": 100}, "steps", "such as 102"),
        ("hub", {"from_period": 8}, "from_period", "at most 7"),
        ("hub", {"from_period": 7.5}, "from_period", "at most 7"),
        ("hub", {"from_period": 0.5}, "from_period", "at least 1"),
        ("hub", {"products.A-low.booked": 1}, "from_period", "which period comes next"),
        ("hub", {"policy.premium_buyback": 0.9}, "policy.premium_buyback", "0 to 0.8"),
        (
            "move",
            BOOKED | {"from_period": 2, "policy.premium_rebook": None},
            "policy.premium_rebook",
            "agreed",
        ),
        (
            "flexible",
            {"from_period": 2, "products.either.booked": 23},
            "products.either.booked",
            "is 1 seat short",
        ),
        ("hub", {"method": "exact", "resources.A.capacity": 900}, "method", "415,642,112 states"),
        (
            "hub",
            {"method": "exact", "products.A-low.demand": {"distribution": "normal", "sd": 2}},
            "products.A-low.demand.distribution",
            "must be poisson",
        ),
        (
            "choice",
            {"markets.leisure.weights.eithr": 1},
            "markets.leisure.weights.eithr",
            'mean "either"',
        ),
        (
            "choice",
            {"markets.leisure.weights.either": -1},
            "markets.leisure.weights.either",
            "at least 0",
        ),
        (
            "choice",
            {"markets.business.weights": None, "products.PM-high": None},
            "markets.business.weights",
            "give a product a weight",
        ),
        (
            "choice",
            {"products.new": {"uses": "AM", "fare": 9}},
            "products.new.demand",
            "a weight in a market",
        ),
    ],
)
def test_bad_input_gets_its_place_and_remedy(name, overrides, key, remedy):
    (fault,) = faults(EXAMPLES[name], overrides)
    assert f": {key}: " in fault and remedy in fault


@pytest.mark.parametrize(
    ("overrides", "caution"),
    [
        ({"products.high.demand": None}, "no demand is given for high"),
        ({"offers.deal.participation": [[0, 0], [1, 1]]}, "no product has the offer deal"),
    ],
)
def test_likely_slips_get_a_caution(overrides, caution):
    scenario = one_night({"demand": poisson(30)}, {"demand": poisson(8)})
    assert caution in " ".join(each.text for each in network(scenario, overrides).cautions())


def test_bookings_that_cannot_be_decided_in_time_are_said_to_be_so(monkeypatch):
    monkeypatch.setattr(highs, "INTEGER_SECONDS", 0.2)
    (fault,) = faults(HARD["hard-bookings"])
    assert "could not decide whether the bookings can all be honoured" in fault
