"""Networks as users meet them: daily use, files, bad input and the first run."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest
import yaml

import callrm
from callrm.models.network import MODEL, solve
from callrm.numerics import compiler as jit
from callrm.running import workers
from callrm.running.adviser import Adviser
from tests.helpers import ROOT, STARTERS, cli, cli_rows, csv_rows, faults, poisson
from tests.models.network.cases import EXAMPLES, network

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
METHODS = ["decomposition", "exact", "lp"]
BOOKED = {
    "products.AM-low": {"booked": 7, "booked_with_offer": 3},
    "products.PM-low": {"booked": 6, "booked_with_offer": 2},
    "products.AM-high.booked": 4,
    "products.PM-high.booked": 2,
}


@pytest.mark.parametrize("method", METHODS)
def test_after_the_last_period_only_the_settlement_is_left(method):
    overrides = BOOKED | {"from_period": 7, "method": method}
    row = callrm.optimize(EXAMPLES["move"], overrides=overrides).iloc[0]
    # AM is two over. Both move to PM for 30 each, which takes one call there for 154.
    assert (row.expected_revenue, row.revenue_error) == (-214, 0)
    assert (row.expected_calls, row.expected_moves) == (1, 2)
    assert row[["base_revenue", "gain", "gain_error"]].isna().all()
    tables = callrm.details(EXAMPLES["move"], overrides=overrides)
    assert tables["settlement"].values.tolist() == [
        ["AM-low", "AM", 5, 0],
        ["AM-low", "PM", 2, 60],
        ["PM-low", "PM", 5, 0],
        ["PM-low", "called", 1, 154],
        ["AM-high", "AM", 4, 0],
        ["PM-high", "PM", 2, 0],
    ]
    assert not tables["availability"].open.any() and tables["bid_prices"].empty


@pytest.mark.parametrize("method", METHODS)
def test_at_departure_markets_that_share_products_have_nothing_to_come(method):
    overrides = {"from_period": network("choice").periods + 1, "products.either.booked": 3}
    tables = callrm.details(EXAMPLES["choice"], overrides=overrides | {"method": method})
    assert tables["settlement"].tickets.sum() == 3 and not tables["availability"].open.any()


@pytest.mark.usefixtures("few_samples")
def test_today_the_decomposition_opens_what_the_optimum_does():
    rows, tables = {}, {}
    for method in METHODS:
        overrides = BOOKED | {"from_period": 4, "method": method, "products.PM-high.booked": 0}
        rows[method] = callrm.optimize(EXAMPLES["move"], overrides=overrides).iloc[0]
        tables[method] = callrm.details(EXAMPLES["move"], overrides=overrides)
        assert tables[method]["availability"].open.tolist() == [False, False, True, True]
        assert set(tables[method]["bid_prices"].period) == {4, 5, 6}
    best = rows["exact"].expected_revenue
    assert best - 25 < rows["decomposition"].expected_revenue < best + 2 < rows["lp"].lp_bound


def test_starting_from_nothing_booked_is_the_whole_problem():
    whole, today = (
        callrm.optimize(
            EXAMPLES["one-flight"], overrides={"method": "exact", **more}
        ).expected_revenue[0]
        for more in ({}, {"from_period": 1})
    )
    assert whole == today


def test_the_bid_prices_of_one_flight_are_the_exact_ones():
    ours, exact = (
        callrm.details(EXAMPLES["one-flight"], overrides={"method": method})["bid_prices"]
        for method in METHODS[:2]
    )
    assert list(ours) == ["resource", "period", "seats_left", "bid_price"] and len(ours) == 6 * 16
    # The decomposition's coarser steps of time cost half a percent of the high fare at most.
    assert ours.bid_price.tolist() == pytest.approx(exact.bid_price.tolist(), abs=2)
    # The last seat goes to a high fare, if any of the last period's 3.2 requests comes.
    assert exact.query("period == 6 and seats_left == 1").bid_price.item() == pytest.approx(
        383.7, abs=0.1
    )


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
            "is 1 short",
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


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("overrides", "earns"),
    [
        ({"resources.flight.capacity": 0}, False),
        ({"demand_scale": 0}, False),
        ({"products.low.demand": None, "products.high.demand": None}, False),
        (
            {
                "products.low.demand": None,
                "resources.spare.capacity": 0,
                "resources.flight.capacity": 2,
            },
            True,
        ),
    ],
)
@pytest.mark.usefixtures("few_samples")
def test_empty_corners_give_answers_and_pages(overrides, earns, method):
    overrides = overrides | {"method": method}
    row = callrm.optimize(EXAMPLES["one-flight"], overrides=overrides).iloc[0]
    assert (row.expected_revenue > 0, row.gain) == (earns, 0)
    if method == "decomposition":
        assert "Do not offer" in callrm.report(
            EXAMPLES["one-flight"], overrides=overrides, samples=50
        )


@pytest.mark.usefixtures("few_samples")
def test_the_page_of_a_large_network_stays_short():
    legs = [f"L{n}" for n in range(300)]
    products = {}
    for leg in legs:
        products[f"{leg}-low"] = {
            "uses": leg,
            "fare": 100,
            "demand": poisson(4),
            "offer": "deal",
            "curve": "early",
        }
        products[f"{leg}-high"] = {"uses": leg, "fare": 400, "demand": poisson(2), "curve": "late"}
    scenario = {
        "model": "network",
        "resources": {leg: {"capacity": 4} for leg in legs},
        "products": products,
        "curves": {"early": [1, 0], "late": [0, 1]},
        "offers": {"deal": {"participation": [[0.3, 0.5]]}},
    }
    html = callrm.report(scenario, samples=100)
    for phrase in ("premium of 30%", "95% interval", "Loads by", "Bid prices over", "gain arises"):
        assert phrase in html
    assert html.count("<tr>") < 40 and len(html) < 600_000 and "exact" not in html


def test_flexible_demand_of_its_own_is_warned_of_and_named_as_a_source():
    done = cli("optimize", EXAMPLES["flexible"], "--set", "method=exact")
    assert "all the demand of either counts as new" in done.stderr
    assert "81% of the gain of 445.28 comes from counting flexible demand" in done.stdout


def test_workers_change_nothing(monkeypatch):
    monkeypatch.setattr(workers, "_PROBE_SECONDS", 0)
    monkeypatch.setattr(workers, "_WORTH_WORKERS_SECONDS", 0)
    command = [
        "simulate",
        EXAMPLES["one-flight"],
        "--set",
        "sweep.demand_scale=[1, 1.1, 1.2]",
        "--samples",
        99,
    ]
    assert cli_rows(*command, "--jobs", 2) == cli_rows(*command)


def test_no_other_model_imports_the_compiler_or_the_solver():
    code = "import callrm, sys; callrm.optimize(sys.argv[1]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code, STARTERS["callable"]], text=True)
    assert not {"numba", "highspy"} & set(modules.split())


def test_kernels_are_cached_where_neither_the_package_nor_the_home_can_be_written():
    shutil.copytree(ROOT / "callrm", "callrm", ignore=shutil.ignore_patterns("__pycache__"))
    # A file in the place of each folder stops even the superuser.
    for blocked in ("callrm/models/network/booking/__pycache__", "home"):
        Path(blocked).touch()
    Path("tmp").mkdir()
    places = {"HOME": "home", "XDG_CACHE_HOME": "home", "TMPDIR": "tmp"}
    environment = os.environ | {key: str(Path(each).absolute()) for key, each in places.items()}
    environment.pop("NUMBA_CACHE_DIR", None)
    code = (
        "import numpy as np; from callrm.models.network.booking.arrivals import _one_at_most as f; "
        "f(np.ones((1, 2)), np.ones((1, 1)), np.zeros(2, int), np.zeros(1), np.zeros(1, int))"
    )
    first, second = (
        subprocess.run(
            [sys.executable, "-c", code], env=environment, capture_output=True, text=True
        )
        for _ in range(2)
    )
    assert "compiling the model" in first.stderr
    assert (second.returncode, second.stderr) == (0, "")


def advised(source, overrides=None):
    given = network(source, overrides)
    adviser = Adviser(MODEL, given, solve(given))
    return adviser.advice().sentences, adviser.cautions


def one_night(low, high, **keys):
    products = {"low": {"uses": "A", "fare": 100} | low, "high": {"uses": "A", "fare": 150} | high}
    return {"model": "network", "resources": {"A": {"capacity": 20}}, "products": products} | keys


def test_a_closed_fare_opens_again_when_its_seat_is_no_longer_worth_more():
    low, high = {"booked": 19, "demand": poisson(1e-6)}, {"demand": poisson(3)}
    scenario = one_night(low, high, from_period=1, method="exact")
    # The last seat is worth 150 (1 - exp(-3 t)) with t to go, which is 100 at t = 0.366.
    assert advised(scenario)[0][:2] == [
        "In period 1, close low, and keep the others open.",
        "If nothing sells, open low after 65% of the period.",
    ]
    assert callrm.details(scenario)["availability"].opens_after[0] == 0.65


@pytest.mark.usefixtures("few_samples")
def test_the_table_of_bid_prices_is_called_the_policy_only_where_it_is():
    plain = one_night({"demand": poisson(30)}, {"demand": poisson(8)})
    assert advised(plain)[0][0].startswith("Accept a request if its fare covers")
    for name in ("one-flight", "upgrade"):
        text = " ".join(advised(name)[0])
        assert "Accept a request" not in text and "run again with from_period" in text


def test_a_move_for_no_premium_is_still_a_move():
    overrides = BOOKED | {"from_period": 7, "products.PM-high.booked": 0}
    premium = next(key for key in network("move").policy if key != "premium_buyback")
    assert "move 2 of AM-low to PM" in advised("move", overrides | {f"policy.{premium}": 0})[0][0]


@pytest.mark.usefixtures("few_samples")
def test_a_flexible_ticket_beside_an_offer_gets_a_verdict_of_its_own():
    def text(mean):
        flexible = {"uses": "AM | PM", "fare": 200, "demand": poisson(mean)}
        return " ".join(advised("move", {"products.any": flexible})[0])

    assert re.search(r"To the offers alone, flexible tickets add [\d.]+ \([^)]*\)\.", text(4))
    assert "Do not offer any, which the policy never sells." in text(0)


@pytest.mark.parametrize(
    ("overrides", "caution"),
    [
        ({"products.high.demand": None}, "no demand is given for high"),
        ({"offers.deal.participation": [[100, 0], [150, 1]]}, "is a share of the fare"),
    ],
)
def test_likely_slips_get_a_caution(overrides, caution):
    scenario = one_night({"demand": poisson(30)}, {"demand": poisson(8)})
    assert caution in " ".join(network(scenario, overrides).cautions())


@pytest.mark.usefixtures("few_samples")
def test_a_slight_gain_on_a_small_network_points_to_exact():
    slight = {"products.any": {"uses": "AM | PM", "fare": 300, "demand": poisson(0.1)}}
    slight |= {"offers": None, "policy": None, "products.AM-low.moves_to": None}
    slight |= {f"products.{name}-low.offer": None for name in ("AM", "PM")}
    assert "method: exact settles it" in " ".join(advised("move", slight)[1])
    assert "sampling only" not in " ".join(advised("move", slight | {"method": "exact"})[1])


def test_only_our_kernels_are_compiled_at_a_lower_level():
    seen, usual = [], numba.config.OPT

    def note():
        """Is typed, and so seen, while its caller compiles."""

    numba.extending.overload(note)(lambda: seen.append(numba.config.OPT) or (lambda: None))

    def ours():
        note()

    jit._OURS.add(ours)
    numba.njit(ours)()
    numba.njit(lambda: note(), nogil=True)()
    assert (seen[0], seen[-1], numba.config.OPT) == (1, usual, usual) and usual > 1
