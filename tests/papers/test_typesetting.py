import re
import shutil
import subprocess
from pathlib import Path

import pytest
from scipy import stats

from callrm.papers import REPRODUCTIONS
from tests.helpers import cli, csv_rows

QUICK = [name for name in REPRODUCTIONS if name not in ("duopoly-study", "flexible-figure2")]


def cells(text):
    lines = [line for line in text.splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]


def test_a_table_has_the_papers_columns_and_marks_its_correction():
    text = cli("reproduce", "table1", "--format", "markdown").stdout
    headings, _, first, second, *rest = cells(text)
    assert (len(headings), len(rest), "_" in "".join(headings)) == (11, 22, False)
    assert first[:6] == ["200", "60", "120", "P", "64", "66"]
    assert second[:6] == ["", "", "", "NB", "75", "78<sup>a</sup>"]
    assert "P: Poisson demand. NB: negative binomial" in text
    assert text.rstrip().endswith("<sup>a</sup> The paper prints booking limit (callable) 77.")


@pytest.mark.parametrize("name", ["table3", "induction", "reset-table1"])
def test_every_erratum_is_marked(name):
    text = cli("reproduce", name, "--format", "markdown").stdout
    checks = csv_rows(Path("results", f"{name}.check.csv").read_text())
    marked = [cell for row in cells(text) for cell in row if "<sup>" in cell]
    assert len(marked) == sum(check["status"] == "erratum" for check in checks) > 0


def test_the_expressions_have_the_values_beside_them():
    laws = {"A": stats.poisson(50), "B": stats.poisson(40)}
    text = cli("reproduce", "flexible-table1", "--format", "markdown").stdout
    for _, expression, value in cells(text)[3:6]:
        fare, cost, other, full, own, seat = re.findall(r"\d+|[AB]", expression)
        margin = int(fare) - int(cost) * laws[other].sf(int(full) - 1)
        assert margin * laws[own].sf(int(seat) - 1) == pytest.approx(float(value), abs=0.005)


def test_the_verdict_comes_once_and_the_files_are_named():
    done = cli("reproduce", "table1", "--out-dir", "here")
    assert done.stdout.count("cells checked") == 1 and "1 erratum," in done.stdout
    assert str(Path("here", "table1.check.csv")) in done.stderr
    assert "In all: 106 cells" in cli("reproduce", "table2", "flexible-table1").stdout


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_latex_compiles_and_fits_the_page():
    tables = cli("reproduce", *QUICK, "--format", "latex").stdout
    Path("a.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{tables}\end{{document}}"
    )
    log = subprocess.check_output(["pdflatex", "-halt-on-error", "a.tex"], text=True)
    assert "Output written" in log and not re.search("Overfull|too large", log)
