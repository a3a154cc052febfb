"""With `words: hotel`, each model's advice and page speak of rooms."""

import re

import pytest

import callrm
from tests.helpers import STARTERS, cli

AIRLINE_NOUN = re.compile(r"(?i)(?<![\w.])(?:flight|departure|seat|fare|ticket)s?\b(?![_.]\w)")


@pytest.mark.usefixtures("no_pictures", "few_samples")
@pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
@pytest.mark.parametrize(
    "name",
    ["callable", "walk-up", "overbooking", "multifare", "flexible", "reset", "duopoly", "network"],
)
def test_no_sentence_has_an_airline_noun(name):
    page = callrm.report(STARTERS[name], overrides={"words": "hotel"}, samples=100)
    prose = re.sub(r"(?s)<style.*?</style>|<pre>.*?</pre>|<(title|h1)>.*?</\1>|<[^>]*>", " ", page)
    assert [line for line in prose.splitlines() if AIRLINE_NOUN.search(line)] == []


def test_the_terminal_has_the_words_of_the_scenario():
    for words, nouns in (("airline", "seats at the low fare"), ("hotel", "rooms at the low rate")):
        assert nouns in cli("optimize", STARTERS["callable"], "--set", f"words={words}").stdout
