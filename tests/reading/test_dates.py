from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

import callrm
from callrm.reading.dates import UnclearOrderError, read_date, read_dates


@pytest.mark.parametrize(
    "text",
    [
        *("2025-03-04", "2025/3/4", "2025.03.04", "20250304", "2025-03-04 23:59", "'2025-03-04"),
        *("2025-03-04T23:30:00.5-05:00", "2025-03-04T00:00:00Z", "20250304T1200", "04.03.2025"),
        *("4.3.25", "4 March 2025", "March 4th, 2025", "Tue, 04 Mar 2025 09:00:00 GMT", "4-Mar-25"),
        *("04MAR25", "04MAR2025", "2025-Mar-04", "Tuesday, the 4th of March 2025 at 9:30 pm"),
        *("Tue Mar  4 09:00:00 2025", "4. März 2025", "mardi 4 mars 2025", "4 de marzo de 2025"),
        *("2025年3月4日", "2025년 3월 4일", "45720", "45720.75", "45,720", "2025\u201303\u201304"),
    ],
)
def test_spellings(text):
    assert read_date(text) == date(2025, 3, 4)


@pytest.mark.parametrize(
    "text", ["", "soon", "2025-02-30", "2025-13-01", "March 2025", "12", "0001-01-01", "4 Foo 2025"]
)
def test_what_is_no_date(text):
    with pytest.raises(ValueError, match="must be a date"):
        read_date(text)


@given(
    st.dates(date(1990, 1, 1), date(2060, 1, 1)),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%m-%d-%y", "%d/%m/%y %H:%M", "%y/%m/%d", "%d%b%y"]),
)
def test_a_column_shows_its_own_order(first, form):
    days = {f"{day:{form}}": day for day in (first + timedelta(n) for n in range(45))}
    assert read_dates(days) == days


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["01/01/2025", "03/04/2025"], "it could be 3 April 2025 or 4 March 2025"),
        (
            ["13/04/2025", "04/14/2025"],
            '"04/14/2025" has the month first, but "13/04/2025" has the day first',
        ),
        (["25-01-06", "25-01-13"], "the year could be its first part or its last"),
        (["2025-03-04", "2025-04-04", "13/04/2025", "14/04/2025", "2025-12-04"], "swapped"),
    ],
)
def test_an_unclear_order_is_not_guessed(texts, cause):
    with pytest.raises(UnclearOrderError) as caught:
        read_dates(texts)
    assert cause in caught.value.args[1]


def test_an_unclear_date_is_a_fault_of_the_kind_ambiguous():
    with pytest.raises(callrm.InputError) as stopped:
        callrm.fit("history.csv", end="03/04/2025")
    assert stopped.value.faults[0].kind == "ambiguous"


def test_a_given_order_settles_it():
    assert read_dates(["03/04/2025", "2025-01-02"], "month_first") == {
        "03/04/2025": date(2025, 3, 4),
        "2025-01-02": date(2025, 1, 2),
    }


@pytest.mark.parametrize(
    "text",
    [
        "2027-06-10 to 2027-06-12",
        "10-12 June 2027",
        "June 10\u201312, 2027",
        "10-12 June",
        "10-12/06",
    ],
)
def test_a_range_is_not_read_as_one_date(text):
    assert read_dates([text], "day_first") == {}
