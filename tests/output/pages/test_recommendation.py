"""The recommendation is for someone who has never seen a scenario file or a command line."""

import re

import pytest

import callrm
from tests.helpers import STARTERS, cli

TECHNICAL = re.compile(r"--\w+|\w+_\w+|[a-z]{2,}\.[a-z]+|\bcallrm\b|\bkeys?\b|\bcolumns?\b")
SMALLER = {
    "hotel": {"policy.premium_buyback": 0.4, "last_arrival": "2027-06-04", "calendar": None},
    "network-mechanisms": {"case": "callables"},
}
CHANGED = [
    ("callable", {"policy.booking_limit": 95}),
    ("callable", {"policy.booking_limit": 57}),
    ("callable", {"cases": {"A": {}, "B": {"capacity": 90}}}),
    ("overbooking", {"calls": "in_advance"}),
    ("reset", {"periods": "independent"}),
]


def recommendations(name, overrides):
    html = callrm.report(STARTERS[name], overrides=overrides, samples=50)
    boxes = re.findall(r'<div class="verdict">(.*?)</div>', html, re.DOTALL)
    return [" ".join(re.findall("<p>(.*)</p>", box)) for box in boxes]


@pytest.mark.usefixtures("few_samples", "no_pictures", "one_wrong_forecast")
@pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
@pytest.mark.parametrize(
    ("name", "overrides"), [*((name, SMALLER.get(name)) for name in STARTERS), *CHANGED]
)
def test_it_names_no_flag_or_key_and_gives_its_gain_as_a_percentage(name, overrides):
    texts = recommendations(name, overrides)
    assert texts
    for text in texts:
        assert TECHNICAL.findall(text) == []
        # Once bookings are fixed, or if the advice is to offer nothing, there may be no gain.
        if name not in ("flexible-booked", "network-booked") and not text.startswith("Do not"):
            assert re.search(r"\d\.\d\d(,| \(|, or )[^.]*\d\.\d\d%", text), text


def test_the_terminal_still_says_which_flag_gives_the_table():
    assert "--detail" in cli("optimize", STARTERS["walk-up"]).stdout
