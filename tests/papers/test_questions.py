"""The scenarios on the open questions serve every command. Their page checks their answers."""

from pathlib import Path

import pytest

import callrm
from tests.helpers import cli

pytestmark = pytest.mark.usefixtures("no_pictures")


def saved(name):
    Path("s.yaml").write_text(cli("init", name).stdout)
    return "s.yaml"


@pytest.mark.parametrize(
    "name", ["moving-price", "assignment-time", "booking-controls", "combined-offers"]
)
def test_each_is_listed_and_is_an_example(name):
    assert name in cli("init", "--help").stdout
    assert f"model: {callrm.example(name)['model']}" in cli("init", name).stdout


@pytest.mark.parametrize("name", ["moving-price", "booking-controls"])
def test_every_run_has_details_and_is_simulated(name):
    assert cli("optimize", saved(name), "--detail", "d", "--plot", "p.svg").exit_code == 0
    assert cli("simulate", "s.yaml", "--samples", 100).exit_code == 0


@pytest.mark.parametrize(
    ("assigned", "worth", "verdict"),
    [
        ("at booking", 0, "and give each its flight at booking"),
        ("at booking", 20, "Do not offer a flexible ticket"),
        ("days ahead", 0, "its flight when 25% of the high-fare demand is still to come"),
    ],
)
def test_a_report_advises_on_the_time_of_assignment(assigned, worth, verdict):
    one = {"assigned": assigned, "choice.information_value": worth}
    page = callrm.report(saved("assignment-time"), overrides=one, samples=100)
    assert verdict in page and "Revenue by flexible fare" in page
