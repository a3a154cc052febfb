"""The LaTeX of one's own runs."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

import callrm
from callrm.output.formats.latex import with_maths
from tests.helpers import STARTERS, cli

FLIGHT = STARTERS["callable"]
LABELS = ["50% & up_to #1", "$x^2$ {a} ~\\", "[1] *", "\N{GREEK SMALL LETTER BETA} ≥ 2, é"]
CASES = {"cases": {label: {"capacity": 90 + n} for n, label in enumerate(LABELS)}}


def rows_of(text):
    """The headings and the cells of a table, without the commands that stack the headings."""
    text = re.sub(r"\\shortstack\[.\]\{\\strut (.*?)\}(?= &| \\\\$)", r"\1", text, flags=re.M)
    lines = [line for line in text.replace(r"\\\strut", "").splitlines() if line.endswith(r" \\")]
    return [line.removesuffix(r" \\").split(" & ") for line in lines]


def table(scenario, command=callrm.optimize, **options):
    command(scenario, out="t.tex", **options)
    return Path("t.tex").read_text(encoding="utf-8")


def test_it_has_the_main_columns_in_words_and_none_that_is_empty():
    headings, first, *_ = rows_of(cli("optimize", STARTERS["sweep"], "--format", "latex").stdout)
    assert ", ".join(headings) == (
        r"High fare, Market, Case, Booking limit, Recall price, Expected revenue, Gain, Gain (\%)"
    )
    assert first[:4] == ["200", "light", "P", "66"]


def test_a_simulated_figure_is_followed_by_its_error():
    headings, _ = rows_of(table(FLIGHT, callrm.simulate, samples=100))
    assert headings[1:5] == ["Mean revenue", "Std. error", "Mean gain", "Gain std. error"]


def test_a_wide_table_continues_below_with_its_labels():
    rows = rows_of(table(STARTERS["multifare"], overrides={"sweep.capacity": [200]}))
    assert [row[0] for row in rows] == ["Capacity", "200"] * 2 and rows[2][-1] == "Protection J"


def test_a_small_gain_keeps_three_digits():
    overrides = {"low.demand.mean": 100, "low.participation": [[150, 0], [300, 0.004]]}
    _, row = rows_of(table(FLIGHT, overrides=overrides))
    assert re.fullmatch(r"0\.0[1-9]\d\d", row[-1])


def test_a_typed_heading_keeps_its_maths_and_a_label_does_not():
    Path("c.csv").write_text("$a$,capacity\n$b$,90\n")
    columns = r"$a$,expected_revenue=$R(a, p)$ in 1% steps,gain=$\Delta_1$"
    text = cli("optimize", FLIGHT, "--cases", "c.csv", "--columns", columns, "--format", "latex")
    headings, row = rows_of(text.stdout)
    assert headings == [r"\$a\$", r"$R(a,p)$ in 1\% steps", r"$\Delta_1$"] and row[0] == r"\$b\$"


@pytest.mark.parametrize(
    ("typed", "latex"),
    [
        ("Fare ($), less cost ($)", r"Fare (\$), less cost (\$)"),
        ("$5-$9", r"\$5-\$9"),
        (r"$p^*$ (\$)", r"$p^*$ (\$)"),
        ("$q = 5%$", r"$q = 5\%$"),
        (r"\(a_1\) & b_1", r"\(a_1\) \& b\_1"),
        ("$a_{1$", r"\$a\_\{1\$"),
    ],
)
def test_money_is_not_maths(typed, latex):
    assert with_maths(typed) == latex


def test_a_reproduction_keeps_maths_in_its_headings_and_footnotes():
    text = cli("reproduce", "table1", "--format", "latex", "--columns", r"booking_limit=$\Delta_a$")
    assert text.stdout.count(r"$\Delta_a$") == 2


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
@pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
def test_it_compiles_and_fits_the_page():
    tables = [
        table(FLIGHT, overrides=CASES),
        table(FLIGHT, callrm.simulate, samples=100, overrides=CASES),
        table(FLIGHT, overrides=CASES, columns={"case": "#", "gain": r"$\hat{W} - 5%$ ($)"}),
        *(table(STARTERS[name]) for name in ("sweep", "duopoly", "flexible", "multifare", "reset")),
    ]
    body = "".join(rf"\noindent{each}\par" for each in tables)
    Path("a.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}", encoding="utf-8"
    )
    log = subprocess.check_output(["pdflatex", "-halt-on-error", "a.tex"], text=True)
    assert "Output written" in log and "Overfull" not in log
