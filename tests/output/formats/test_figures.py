from itertools import combinations

import matplotlib
import numpy as np
import pytest

from callrm.models.exhibits import Chart, Mark, Series
from callrm.output.formats import figures
from callrm.output.formats.plots import Plot

LONG = "WASHINGTON DULLES TO MÜNCHEN FRANZ JOSEF STRAUSS"


def drawn_labels(chart, titled, enlarged=None):
    """Each text with its extent, and the frame of the picture."""
    figure = figures.figure_of(Plot(chart, enlarged), titled)
    with matplotlib.rc_context(figures._STYLE):
        figure.draw_without_rendering()
        texts = list(figure.texts)
        for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
            low, high = sorted(axis.get_view_interval())
            ticks = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=True)
            texts += [axis.label, *(text for at, text in ticks if low <= at <= high)]
        texts += [text for legend in figure.legends for text in legend.get_texts()]
        return [(t.get_text(), t.get_window_extent()) for t in texts if t.get_text()], figure.bbox


def label_faults(chart, titled, enlarged=None):
    labels, frame = drawn_labels(chart, titled, enlarged)
    clipped = [text for text, box in labels if not all(frame.contains(*at) for at in box.corners())]
    pairs = combinations(labels, 2)
    return clipped + [(a, b) for (a, one), (b, other) in pairs if one.overlaps(other)]


def chart(x, style="line", labels=("Gain",), text="Gain"):
    series = [Series(each, x, np.arange(len(x)) * 1e6 + n, style) for n, each in enumerate(labels)]
    return Chart(text, text, text, series)


CHARTS = {
    "many bars": chart([f"XX{n} 2026-03-01" for n in range(30)], "bars"),
    "too many bars for rows": chart([f"Leg {n}" for n in range(70)], "bars"),
    "long bars": chart([f"{LONG} {n}" for n in range(5)], "bars", ("With", "Without")),
    "a word without end": chart(["W" * 500, "M" * 500], "bars", text="W" * 500),
    "dates": chart([f"2026-{m:02}-{d:02}" for m in range(1, 13) for d in range(1, 29)]),
    "long numbers": chart(np.linspace(1e9, 1.00001e9, 20)),
    "long legend": chart([1, 2, 3], labels=[f"{LONG} {n}" for n in range(8)]),
    "long axes": chart([1, 2], text=f"Booking limit of {LONG} (seats)"),
    "one point": Chart("", "x", "y", [Series("Gain", [5], [0.0])], [Mark("Chosen", 5, 0.0)]),
}


@pytest.mark.parametrize("name", CHARTS)
@pytest.mark.parametrize("titled", [False, True])
def test_no_label_is_clipped_or_overlaps_another(name, titled):
    assert label_faults(CHARTS[name], titled) == []


@pytest.mark.parametrize("name", ["long bars", "long legend", "long axes"])
def test_nor_with_a_second_chart_below(name):
    assert label_faults(CHARTS[name], True, CHARTS[name]) == []


@pytest.mark.parametrize(("name", "count"), [("long bars", 5), ("long legend", 8)])
def test_long_names_are_shown_whole(name, count):
    shown = {" ".join(text.split()) for text, _ in drawn_labels(CHARTS[name], False)[0]}
    assert shown >= {f"{LONG} {n}" for n in range(count)}
