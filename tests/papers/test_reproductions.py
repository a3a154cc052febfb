from pathlib import Path

import numpy as np
import pytest
from scipy import optimize

from callrm.models.callable import solve
from callrm.papers import REPRODUCTIONS, checks
from callrm.papers.checks import Erratum, check_cell, listed_errata, printed_table
from callrm.papers.duopoly import propositions
from callrm.resources import CONFIGS
from callrm.scenario.loading import load
from tests.helpers import ROOT, cli, csv_rows, model_of, reference

QUICK = [name for name in REPRODUCTIONS if name not in ("duopoly-study", "flexible-figure2")]


def stored(name, folder=ROOT / "results"):
    return csv_rows((folder / f"{name}.csv").read_text())


def paper_problems(name):
    scenario = load(CONFIGS / "papers" / f"{name}.yaml")
    return [scenario.template.problem(run) for run in scenario.runs()]


@pytest.mark.parametrize("name", QUICK)
def test_no_mismatch_and_the_reference_values(name):
    done = cli("reproduce", name)
    assert (done.exit_code, done.stdout.endswith("no mismatch\n")) == (0, True)
    assert max(map(len, done.stdout.splitlines())) <= 100
    rows, cells = stored(name, Path("results")), stored(f"{name}.check", Path("results"))
    assert list(cells[0]) == ["row", "column", "printed", "computed", "status", "note"]
    errata = {(c["row"], c["column"]) for c in cells if c["status"] == "erratum"}
    assert errata == set(listed_errata(name))
    if not (ROOT / "tests" / "reference" / f"{name}.csv").exists():
        return
    exact = reference(name)
    for index, figures in enumerate(exact):
        row = rows[index % len(rows)]
        prefix = "correlated_" if figures.pop("periods", "") == "correlated" else ""
        for column, text in figures.items():
            if column in ("case", "variant") or text == "base":
                assert row[column] == text
            elif not (
                column.startswith("limit_")
                and float(figures[f"demand_{column[6:]}"]) < float(text) / 2
            ):
                # A limit that far above its demand never binds, and is judged by the revenue.
                assert float(row[prefix + column]) == pytest.approx(float(text), abs=0.011), column


@pytest.mark.parametrize(
    "name", ["table1", "table2", "table3", "flexible-table2", "reset-table1", "reset-table2"]
)
def test_every_erratum_really_differs_from_the_print(name):
    printed = printed_table(name)
    for (row, column), erratum in listed_errata(name).items():
        assert (
            row == "note"
            or abs(float(printed[int(row) - 1][column]) - erratum.corrected) > 2 * erratum.tolerance
        )


def test_table3_comes_from_a_stray_term_in_the_derivative():
    for solved, printed in zip(paper_problems("table3"), printed_table("table3"), strict=True):
        (low, high), limit = solved.fares(), int(printed["booking_limit"])

        def at(price, solved=solved, limit=limit):
            return solve(solved.but(policy={"booking_limit": limit, "recall_price": price}))

        def equation_12(price, stray, at=at, high=high):
            before, now, after = (at(price + step) for step in (-0.01, 0, 0.01))
            slope = (after.expected_calls - before.expected_calls) / (
                after.participation - before.participation
            )
            return (stray + 150 / (1 - now.participation)) * now.expected_calls - (
                high - price
            ) * slope

        faulty, right = (
            optimize.brentq(equation_12, low + 1, high - 1, args=(stray,)) for stray in (low, 0)
        )
        assert faulty == pytest.approx(float(printed["recall_price"]), abs=0.06)
        assert at(float(printed["recall_price"])).expected_revenue == pytest.approx(
            float(printed["expected_revenue"]), abs=0.1
        )
        assert right == pytest.approx(
            solve(solved.but(policy={"booking_limit": limit})).recall_price, abs=0.01
        )


def test_an_erratum_excuses_only_its_corrected_value():
    erratum = Erratum(12.0, 0.1, "A misprint.")
    assert [
        check_cell(1, "x", "21", value, 0.5, erratum).status for value in (12.05, 21, None)
    ] == ["erratum", "mismatch", "mismatch"]
    assert [check_cell(1, "x", "21", value, 0.5).status for value in (21.4, 22, np.nan)] == [
        "match",
        "mismatch",
        "mismatch",
    ]


@pytest.mark.parametrize(("name", "count"), [("flexible-table3", 12), ("flexible-table4", 4)])
def test_a_limit_that_differs_but_earns_as_much_is_a_tie_and_no_match(name, count):
    done = cli("reproduce", name, "--format", "markdown")
    assert f"match, {count} ties, " in done.stderr
    assert f"{count} printed limits are ties" in done.stdout
    rows, cells = stored(name, Path("results")), stored(f"{name}.check", Path("results"))
    assert sum(cell["status"] == "tie" for cell in cells) == count
    for cell in cells:
        if cell["column"].startswith("limit_") and cell["status"] != "erratum":
            assert cell["status"] == ("match" if cell["printed"] == cell["computed"] else "tie")
        if cell["status"] == "tie":
            row = rows[int(cell["row"]) - 1]
            assert float(row["expected_revenue"]) - float(row["revenue_at_printed_limits"]) <= 1.1


def test_a_mismatch_gives_status_1(monkeypatch):
    monkeypatch.setattr(checks, "listed_errata", lambda _: {})
    done = cli("reproduce", "table2")
    assert done.exit_code == 1
    assert "Mismatch in row 5, recall_price" in done.stdout


def test_the_stored_study_has_the_reference_counts():
    """`make check-results` computes all of it again; a few rows are checked here."""
    rows, problems = stored("duopoly-study"), paper_problems("duopoly-study")
    equilibria = [row["equilibria"] for row in rows]
    assert [equilibria.count(kind) for kind in ("both", "2", "1", "1|2", "1|both")] == [
        1072,
        120,
        54,
        5,
        45,
    ]
    for index in (0, 300, 700, 1295):
        result = model_of(problems[index]).solve(problems[index])
        assert (result.equilibria, result.limit["2"]) == (
            equilibria[index],
            pytest.approx(float(rows[index]["limit_2"]), abs=1e-3),
        )
        for column, holds in propositions(problems[index], result).items():
            assert rows[index][column] == {True: "true", False: "false", None: ""}[holds]


def test_the_stored_figure_has_no_mismatch():
    """`make check-results` computes all of it again; a few points are checked here."""
    rows, problems = stored("flexible-figure2"), paper_problems("flexible-figure2")
    assert {cell["status"] for cell in stored("flexible-figure2.check")} <= {"match", "erratum"}
    for row, solved in list(zip(rows, problems, strict=True))[::30]:
        revenue = model_of(solved).solve(solved).expected_revenue
        assert revenue == pytest.approx(float(row["expected_revenue"]), abs=1e-4)


def test_the_names_are_listed():
    assert [line.split()[0] for line in cli("reproduce", "--list").stdout.splitlines()] == list(
        REPRODUCTIONS
    )
