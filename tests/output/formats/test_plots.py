"""`callrm.plot` and `--plot` draw the numbers of the table, with their errors."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import callrm
from tests.helpers import STARTERS, cli

FLIGHT, SWEEP = STARTERS["callable"], STARTERS["sweep"]
SEATS = {"sweep.capacity": [80, 100, 120]}
TINY_GAIN = {"low.demand.mean": 100, "low.participation": [[150, 0], [300, 0.004]]}


def lines(axes):
    """The points of each series, without the caps of error bars."""
    return [line.get_xydata() for line in axes.lines if line.get_marker() not in ("_", "|")]


def margins(axes):
    return [np.ptp(bar[:, 1]) / 2 for bars in axes.collections for bar in bars.get_segments()]


def test_the_chosen_result_is_drawn_along_the_chosen_axis_and_the_rest_is_averaged():
    figure = callrm.plot(SWEEP, "high.fare", "gain_pct", by="case")
    means = callrm.optimize(SWEEP).groupby(["case", "high_fare"]).gain_pct.mean()
    for points, case in zip(lines(figure.axes[0]), ("P", "NB"), strict=True):
        assert points == pytest.approx(means[case].reset_index().to_numpy())
    assert isinstance(figure, Figure) and "over every market" in figure.get_suptitle()
    assert (len(figure.axes), margins(figure.axes[0])) == (1, [])


def test_one_result_can_be_drawn_against_another():
    (points,) = lines(callrm.plot(FLIGHT, "expected_calls", overrides=SEATS).axes[0])
    table = callrm.optimize(FLIGHT, overrides=SEATS)
    assert points == pytest.approx(table[["expected_calls", "gain"]].to_numpy())


def test_one_run_draws_columns_of_its_details():
    (points,) = lines(callrm.plot(FLIGHT, "recall_price", "participation").axes[0])
    curve = callrm.details(FLIGHT)["revenue_by_recall_price"]
    assert points == pytest.approx(curve[["recall_price", "participation"]].to_numpy())


def test_a_price_that_is_not_offered_leaves_a_gap():
    sweep = {"low.demand.mean": 100, "sweep.low.participation": [[[150, 0]], [[200, 1]]]}
    bars = callrm.plot(FLIGHT, y="recall_price", overrides=sweep).axes[0].patches
    sizes = [bar.get_width() * bar.get_height() / 0.8 for bar in bars]
    assert sizes == pytest.approx([np.nan, 200], nan_ok=True)


def test_a_simulation_has_its_intervals():
    table = callrm.simulate(FLIGHT, 200, overrides=SEATS)
    figure = callrm.plot(FLIGHT, samples=200, overrides=SEATS)
    assert margins(figure.axes[0]) == pytest.approx(1.96 * table.gain_std_error, rel=1e-4)
    one = margins(callrm.plot(FLIGHT, samples=200).axes[0])
    assert one == pytest.approx([1.96 * table.std_error[1]], rel=1e-4)


@pytest.mark.usefixtures("few_samples")
@pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
def test_so_has_a_simulated_model():
    sweep = {"sweep.demand_scale": [1, 1.2], "policy.premium_buyback": 0.5}
    table = callrm.optimize(STARTERS["network"], overrides=sweep)
    drawn = margins(callrm.plot(STARTERS["network"], y="gain_pct", overrides=sweep).axes[0])
    assert drawn == pytest.approx(196 * table.gain_error / table.base_revenue, rel=1e-4)
    assert min(drawn) > 0
    error = callrm.optimize(STARTERS["network"]).gain_error[0]
    assert margins(callrm.plot(STARTERS["network"]).axes[0]) == pytest.approx([1.96 * error], 1e-4)


def test_a_gain_too_small_to_see_is_enlarged():
    table = callrm.optimize(FLIGHT, overrides=TINY_GAIN | SEATS)
    assert table.gain_pct.max() < 0.03
    both = ["expected_revenue", "base_revenue"]
    _, below = callrm.plot(FLIGHT, y=both, overrides=TINY_GAIN | SEATS).axes
    assert lines(below)[0][:, 1] == pytest.approx(table.gain)
    _, below = callrm.plot(FLIGHT, overrides=TINY_GAIN).axes
    assert lines(below)[0][:, 1].max() == pytest.approx(table.gain[1])
    assert np.ptp(below.get_ylim()) < 20 * table.gain[1]
    assert len(callrm.plot(FLIGHT).axes) == 1


def test_so_is_the_difference_of_lines_that_hide_each_other():
    sweep = SEATS | {"sweep.high.fare": [300, 300.1]}
    revenues = callrm.optimize(FLIGHT, overrides=sweep).expected_revenue.to_numpy()
    _, below = callrm.plot(FLIGHT, y="expected_revenue", overrides=sweep).axes
    assert lines(below)[0][:, 1] == pytest.approx(revenues[1::2] - revenues[::2], abs=1e-4)


def test_cases_that_differ_little_are_dots_on_an_axis_that_need_not_reach_zero():
    cases = {"cases": {"A": {}, "B": {"high.fare": 300.1}}}
    (axes,) = callrm.plot(FLIGHT, y="expected_revenue", overrides=cases).axes
    assert not axes.patches and np.ptp(axes.get_ylim()) < 10


def test_the_command_writes_the_same_picture_and_a_notebook_shows_it():
    done = cli("optimize", SWEEP, "--plot", "a.png", "--x", "market", "--y", "gain", "--by", "case")
    figure = callrm.plot(SWEEP, "market", ["gain"], "case", out="b.png")
    assert done.exit_code == 0
    assert Path("a.png").read_bytes() == Path("b.png").read_bytes() == figure._repr_png_()[0]


@pytest.mark.parametrize(
    ("scenario", "options", "message"),
    [
        (SWEEP, ["--y", "gian"], 'did you mean "gain"'),
        (SWEEP, ["--x", "markt"], 'did you mean "market"'),
        (SWEEP, ["--y", "mean_gain"], "is a result of a simulation"),
        (SWEEP, ["--by", "gain"], "use one of high_fare, market, case"),
        (SWEEP, ["--x", "case", "--by", "case"], "already along the x axis"),
        (SWEEP, ["--y", "cut_fare"], "holds no numbers"),
        (FLIGHT, ["--by", "case"], "there is one run"),
        (FLIGHT, ["--x", "capacity"], "single run's --detail tables"),
    ],
)
def test_a_column_that_cannot_be_drawn_is_refused(scenario, options, message):
    done = cli("optimize", scenario, "--plot", "a.png", *options)
    assert (done.exit_code, message in done.stderr, list(Path().iterdir())) == (2, True, [])
