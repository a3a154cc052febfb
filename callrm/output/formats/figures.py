"""Drawing a chart. Series differ in line, marker or hatch as well as colour."""

import io
import math
import textwrap
import warnings
from itertools import cycle
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, MaxNLocator

from callrm.errors import warn
from callrm.models.exhibits import Chart, Series
from callrm.output.formats.lines import one_line

# The Okabe-Ito palette, which colour-blind readers can tell apart, from dark to light in turn.
_COLOURS = ("#0072B2", "#E69F00", "#000000", "#56B4E9", "#D55E00", "#009E73", "#CC79A7", "#777777")
_DASHES = ("-", "--", ":", "-.")
_MARKERS = "osD^vPX<"
_HATCHES = ("", "///", "...", "xx")
_FEW_POINTS = 15
_STYLE: dict[Any, Any] = {
    "font.size": 11,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "text.parse_math": False,  # A $ in a label is money.
    "svg.hashsalt": "callrm",
    "pdf.fonttype": 42,
}
# Without dates and versions, the same chart is the same file.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
}


def draw(chart: Chart, suffix: str, titled: bool = True) -> bytes:
    """The chart as a PNG, SVG or PDF file."""
    form = suffix.lower().lstrip(".")
    names = [each.label for each in chart.series] + [each.label for each in chart.marks]
    labels = [_short(name, 44) for name in names] if len(names) > 1 else []
    width, letters = (6.4, 72) if titled else (5.2, 56)
    columns = min(max(letters // (max(map(len, labels), default=0) + 7), 1), 4)
    if (patterns := len({each.look[1] for each in chart.series if each.look})) in range(
        2, columns + 1
    ):
        columns = patterns  # A column of the legend for each kind of line.
    # The legend adds to the height, so that it takes no room from the axes.
    height = 0.62 * width + 0.22 * math.ceil(len(labels) / columns)
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(action="ignore"):
        figure = Figure(figsize=(width, height), layout="constrained")
        axes = figure.add_subplot()
        handles = _plot(axes, chart)
        axes.set(xlabel=_wrapped(chart.x_label, 56), ylabel=_wrapped(chart.y_label, 34))
        if titled:
            axes.set_title(_wrapped(chart.title, 60), loc="left", fontsize=12)
        if labels:
            figure.legend(
                handles,
                labels,
                loc="outside lower center",
                ncols=columns,
                fontsize=10,
                handlelength=3.2,
            )
        data = io.BytesIO()
        figure.savefig(data, format=form, dpi=200, metadata=_METADATA[form])
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    signs = {sign for text in figure.findobj(Text) for sign in text.get_text()}
    if any(sign.isprintable() and not font.get_char_index(ord(sign)) for sign in signs):
        message = f'the font lacks some characters of "{chart.title}", so they are drawn as boxes'
        warn(message)
    return data.getvalue()


def _wrapped(text: str, width: int) -> str:
    return textwrap.fill(one_line(text), width, max_lines=2)


def _short(text: str, width: int) -> str:
    text = one_line(text)
    return text if len(text) <= width else text[: width - 1] + "…"


def _plot(axes: Axes, chart: Chart) -> list[Any]:
    names = list(dict.fromkeys(x for each in chart.series for x in each.x if isinstance(x, str)))
    bars = [each for each in chart.series if each.style == "bars"]
    handles = [_series(axes, each, n, names, len(bars)) for n, each in enumerate(chart.series)]
    for mark, marker, fill in zip(chart.marks, cycle("*oDs"), cycle(("black", "white"))):
        size = 14 if marker == "*" else 8
        handles += axes.plot(
            mark.x, mark.y, marker, ms=size, mfc=fill, mec="black", zorder=5, clip_on=False
        )
    number = FuncFormatter(lambda value, _: f"{value:z,.10g}")
    axes.yaxis.set_major_formatter(number)
    if names:
        shown = range(0, len(names), -(-len(names) // (30 if bars else 8)))
        is_crowded = max(map(len, names)) * len(shown) > 45
        slant: dict[str, Any] = {"rotation": 45, "ha": "right", "fontsize": 9} if is_crowded else {}
        axes.set_xticks(shown, [_short(names[index], 20) for index in shown], **slant)
        axes.grid(axis="x", visible=False)
        if is_crowded and isinstance(figure := axes.get_figure(), Figure):
            figure.set_figheight(figure.get_figheight() + 0.05 * min(max(map(len, names)), 20))
    else:
        is_whole = all(np.asarray(each.x).dtype.kind == "i" for each in chart.series)
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=is_whole, steps=[1, 2, 5, 10]))
        axes.xaxis.set_major_formatter(number)
    return handles


def _series(axes: Axes, series: Series, index: int, names: list[str], bars: int) -> Any:
    hue, pattern = series.look or (index, index)
    colour = _COLOURS[hue % len(_COLOURS)]
    places = {name: place for place, name in enumerate(names)}
    x = np.array([places.get(value, value) for value in series.x], dtype=float)
    y = np.array(series.y, dtype=float)
    if series.style == "bars":
        hatch = _HATCHES[pattern % len(_HATCHES)]
        if names:
            width = 0.8 / bars
            x += (index - (bars - 1) / 2) * width
        else:
            width = (
                float(np.diff(np.unique(x)).min())
                if len(set(x)) > 1
                else max(abs(x).max(initial=0) / 20, 1)
            )
        return axes.bar(x, y, width, color=colour, hatch=hatch, edgecolor="white", linewidth=0.4)
    is_marked = 2 < len(x) <= _FEW_POINTS or len(x) == 1
    return axes.plot(
        x,
        y,
        color=colour,
        linestyle=_DASHES[pattern % len(_DASHES)],
        linewidth=1.8,
        marker=_MARKERS[hue % len(_MARKERS)] if is_marked else None,
        markersize=5,
        markerfacecolor="white" if series.look and pattern % 2 else colour,
        drawstyle="steps-mid" if series.style == "steps" else "default",
    )[0]
