"""Logs that lack a part of what happened."""

import pandas as pd
import pytest

from benchmarks.inns import Inn
from callrm import InputError
from tests.estimation.hotel.logs import fitted_inn, overall


@pytest.mark.parametrize("by", ["Arrival", "Booked", "Cancelled"])
@pytest.mark.parametrize("missed", [0, 0.01])
def test_cancellations_come_from_the_period_that_has_them(by, missed):
    log = Inn(requests=14).log()
    is_purged = log.Cancelled.notna() & (log[by] < "2026-02-01")
    whole = fitted_inn(log)[0]
    done, said = fitted_inn(log.drop(log[is_purged].sample(frac=1 - missed, random_state=0).index))
    assert overall(done, "cancel_share") == pytest.approx(0.25, abs=0.03)
    assert done.estimates["mean"].sum() == pytest.approx(whole.estimates["mean"].sum(), rel=0.05)
    assert "taken to have been deleted" in said


@pytest.mark.parametrize(("requests", "cancels"), [(0.3, 0.1), (3, 0.02), (14, 0.4)])
def test_a_whole_log_shows_no_purge(requests, cancels):
    assert "deleted" not in fitted_inn(Inn(requests, cancels=cancels).log())[1]


def test_what_was_booked_before_the_export_starts_was_not_refused():
    log = Inn().log()
    done, said = fitted_inn(log[log.Booked >= "2026-03-01"], capacity=200)
    assert not done.estimates.refused_share.any() and "was full" not in said


def _with_cancellations(log, is_later):
    return log[~is_later | log.Cancelled.notna()]


def _with_a_wedding(log, is_later):
    return log[~is_later | (log.index == log[log.Cancelled.isna()].Arrival.idxmax())]


def _at_one_property(log, is_later):
    return pd.concat([log.assign(Hotel="North"), log[~is_later].assign(Hotel="South")])


@pytest.mark.parametrize("cut", [_with_cancellations, _with_a_wedding, _at_one_property])
def test_what_lies_beyond_a_cut_does_not_hide_it(cut):
    log = Inn(days=400).log().assign(Hotel="North")
    with pytest.raises(InputError, match=r"after 2026-05-31, .* seems to be cut off"):
        fitted_inn(cut(log, log.Arrival > "2026-05-31"), **{"columns.flight": "Hotel"})


def test_one_property_with_stale_books_stops_the_fit():
    log = Inn(days=400).log()
    with pytest.raises(InputError, match="nothing was booked at South after 2026-04-30"):
        fitted_inn(_at_one_property(log, log.Booked > "2026-04-30"), **{"columns.flight": "Hotel"})
