"""Drawing a chart. Series differ in line, marker or hatch as well as colour.

The axes have a fixed size, each label is measured and wrapped to the room that it has, and the
figure is then sized to hold them all. So no label is clipped or overlaps another, whatever its
length. Lengths are in points.
"""

import io
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import cycle
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox, BboxTransformFrom

from callrm.errors import warn
from callrm.models.exhibits import Chart, Series
from callrm.output.formats.lines import one_line
from callrm.output.formats.plots import Plot, Results

Point = tuple[float, float]

# The Okabe-Ito palette, which colour-blind readers can tell apart, from dark to light in turn.
_COLOURS = ("#0072B2", "#E69F00", "#000000", "#56B4E9", "#D55E00", "#009E73", "#CC79A7", "#777777")
_DASHES = ("-", "--", ":", "-.")
_MARKERS = "osD^vPX<"
_HATCHES = ("", "///", "...", "xx")
_FEW_POINTS = 15
_MOST_ROWS = 30
_MOST_LETTERS = 120
_INCH, _GAP, _MARGIN = 72, 8, 4
_DPI = 200
_Y_AXIS = 72
"""The room that a usual y axis takes, with its ticks and its label."""
_LEGEND_KEY = 60
"""The room that a legend's entry takes beside its text."""
_SMALL, _NORMAL, _LARGE = 10, 11, 12
_STYLE: dict[Any, Any] = {
    "font.size": _NORMAL,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "text.parse_math": False,  # A $ in a label is money.
    "text.hinting": "no_hinting",  # Text is then as wide as it was measured, in every format.
    "svg.hashsalt": "callrm",
    "pdf.fonttype": 42,
}
# Without dates and versions, the same chart is the same file.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
}


class _Figure(Figure):
    """A figure that a notebook displays even if pyplot was never imported."""

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return saved(self, ".png"), {"width": round(100 * self.get_figwidth())}


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(action="ignore"):
        yield


def draw(chart: Chart, suffix: str, titled: bool = True) -> bytes:
    """Returns the chart as a PNG, SVG or PDF file."""
    return saved(figure_of(Plot(chart), titled), suffix)


def saved(figure: Figure, suffix: str) -> bytes:
    """Returns the figure as a PNG, SVG or PDF file."""
    form, data = suffix.lower().lstrip("."), io.BytesIO()
    with _styled():
        figure.savefig(data, format=form, dpi=_DPI, metadata=_METADATA[form])
    return data.getvalue()


def figure_of(plot: Plot, titled: bool = True) -> Figure:
    """Returns a figure that just holds the plot and all its labels."""
    with _styled():
        figure = _laid_out(plot, titled)
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    signs = {sign for text in figure.findobj(Text) for sign in text.get_text()}
    if any(sign.isprintable() and not font.get_char_index(ord(sign)) for sign in signs):
        warn(f'the font lacks some characters of "{plot.chart.title}", so they are drawn as boxes')
    # A label that the user puts in the place of one of these may hold maths.
    labels = [label for axes in figure.axes for label in (axes.xaxis.label, axes.yaxis.label)]
    for text in (*labels, *figure.texts):
        text.set(text=text.get_text().replace("$", r"\$"), parse_math=True)
    return figure


def _laid_out(plot: Plot, titled: bool) -> Figure:
    """Draws the axes, puts the title above and the legend below them, and then fits the figure."""
    chart, width = plot.chart, 460 if titled else 374
    figure = _Figure(figsize=((width - _Y_AXIS) / _INCH, 0.53 * width / _INCH), dpi=_INCH)
    to_figure = figure.transFigure.inverted()
    handles = _plot(axes := figure.add_axes((0, 0, 1, 1)), chart)
    frame = _extent(axes)
    if plot.enlarged:
        _plot(below := figure.add_axes((0, 0, 1, 0.6)), plot.enlarged)
        drop = frame.y0 - _GAP - _extent(below).y1
        below.set_position(below.bbox.translated(0, drop).transformed(to_figure).frozen())
        frame = Bbox.union([frame, _extent(below)])
    # The charts of a page are scaled to one width, so none may be narrower than the rest.
    frame = Bbox.from_extents(min(frame.x0, frame.x1 - width), frame.y0, frame.x1, frame.y1)
    parts, corner = [frame], (frame.x0, frame.y1 + _GAP)
    foot = frame.x0 + frame.width / 2, frame.y0
    if titled:
        title = figure.suptitle(
            _wrapped(chart.title, frame.width, _LARGE), size=_LARGE, ha="left", va="bottom"
        )
        title.set_position(tuple(to_figure.transform(corner)))
        parts.append(title.get_window_extent())
    if len(handles) > 1:
        names = [each.label for each in chart.series] + [each.label for each in chart.marks]
        labels = [_wrapped(name, frame.width - _LEGEND_KEY, _SMALL) for name in names]
        legend = figure.legend(
            handles,
            labels,
            loc="upper center",
            bbox_to_anchor=tuple(to_figure.transform(foot)),
            ncols=_legend_columns(chart, labels, frame.width),
            fontsize=_SMALL,
            handlelength=3.2,
        )
        parts.append(legend.get_window_extent())
    _fit(figure, Bbox.union(parts).padded(_MARGIN), corner, foot)
    return figure


def _extent(axes: Axes) -> Bbox:
    frame = axes.get_tightbbox()
    assert frame is not None
    return frame


def _fit(figure: Figure, whole: Bbox, corner: Point, foot: Point) -> None:
    """Makes the frame `whole` the figure, with its title at `corner` and its legend at `foot`."""
    to_whole = BboxTransformFrom(whole)
    for axes in figure.axes:
        axes.set_position(axes.bbox.transformed(to_whole).frozen())
    for title in figure.texts:
        title.set_position(tuple(to_whole.transform(corner)))
    for legend in figure.legends:
        legend.set_bbox_to_anchor(tuple(to_whole.transform(foot)))
    figure.set_size_inches(whole.width / _INCH, whole.height / _INCH)
    figure.set_dpi(_DPI)


def _legend_columns(chart: Chart, labels: list[str], room: float) -> int:
    """Returns how many columns a legend with these labels gets in the width `room`."""
    widest = max(_width(label, _SMALL) for label in labels)
    columns = min(max(int(room // (widest + _LEGEND_KEY)), 1), 4)
    patterns = len({each.look[1] for each in chart.series if each.look})
    # If they fit, each kind of line has a column of its own.
    return patterns if 2 <= patterns <= columns else columns


@lru_cache(4096)
def _width(text: str, size: float) -> float:
    font, measure = (
        font_manager.FontProperties(size=size),
        text_to_path.get_text_width_height_descent,
    )
    return max(measure(line, font, False)[0] for line in text.split("\n"))


def _wrapped(text: str, room: float, size: float) -> str:
    """Returns text broken into lines that fit a width, with its middle cut if it is long."""
    text = one_line(text)
    if len(text) > _MOST_LETTERS:  # Names that start alike tend to differ at the end.
        text = f"{text[: _MOST_LETTERS // 2]}…{text[-_MOST_LETTERS // 2 :]}"
    wrapped, letters = text, len(text)
    while letters > 1 and _width(wrapped, size) > room:
        letters = min(letters - 1, int(0.95 * letters))
        wrapped = textwrap.fill(text, letters)
    return wrapped


def _plot(axes: Axes, chart: Chart) -> list[Any]:
    """Draws a chart's series and marks, and returns their handles for the legend."""
    names = list(dict.fromkeys(x for each in chart.series for x in each.x if isinstance(x, str)))
    bars = sum(each.style == "bars" for each in chart.series)
    # Bars whose names would not fit side by side are turned, so that each name has a row.
    is_turned = (
        bars == len(chart.series)
        and not chart.marks
        and 0 < len(names) <= _MOST_ROWS
        and max(_width(one_line(name), _NORMAL) for name in names) + _GAP
        > 0.9 * axes.bbox.width / len(names)
    )
    handles = [
        _series(axes, each, index, names, bars, is_turned)
        for index, each in enumerate(chart.series)
    ]
    for mark, marker, fill in zip(chart.marks, cycle("*oDs"), cycle(("black", "white"))):
        size = 14 if marker == "*" else 8
        handles += axes.plot(
            mark.x, mark.y, marker, ms=size, mfc=fill, mec="black", zorder=5, clip_on=False
        )
    across, up = chart.x_label, chart.y_label
    axes.yaxis.set_major_formatter(_number)
    if is_turned:
        across, up = up, across
        _names_in_rows(axes, names, bars)
        _numbers_across(axes, is_whole=False)
    elif names:
        if bars:
            axes.set_xlim(-0.6, len(names) - 0.4)
        _names_across(axes, names)
    else:
        _numbers_across(axes, all(np.asarray(each.x).dtype.kind == "i" for each in chart.series))
    axes.set_xlabel(_wrapped(across, axes.bbox.width, _NORMAL))
    axes.set_ylabel(_wrapped(up, axes.bbox.height, _NORMAL))
    return handles


def _names_in_rows(axes: Axes, names: list[str], bars: int) -> None:
    """Labels horizontal bars with the names, and sizes the axes to fit them."""
    width, height = axes.bbox.size
    labels = [_wrapped(name, 0.5 * width, _SMALL) for name in names]
    lines = max(label.count("\n") + 1 for label in labels)
    row = max(1.25 * _SMALL * lines + _MARGIN, _GAP * bars)
    width -= max(_width(label, _SMALL) for label in labels) - _Y_AXIS / 2
    box = Bbox.from_bounds(0, 0, width, max(row * len(names), 0.7 * height))
    axes.set_position(box.transformed(axes.figure.transFigure.inverted()))
    axes.set_yticks(range(len(names)), labels, size=_SMALL)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.grid(axis="y", visible=False)


def _names_across(axes: Axes, names: list[str]) -> None:
    """Labels the x axis with as many of the names as fit, at even steps."""
    labels = [_wrapped(name, axes.bbox.width / 3, _NORMAL) for name in names]
    step = int((max(_width(label, _NORMAL) for label in labels) + _GAP) // _unit(axes)) + 1
    axes.set_xticks(range(0, len(names), step), labels[::step])
    axes.grid(axis="x", visible=False)


def _numbers_across(axes: Axes, is_whole: bool) -> None:
    """Puts as many ticks on the x axis as their numbers leave room for."""
    for most in range(6, 0, -1):
        locator = MaxNLocator(most, integer=is_whole, steps=[1, 2, 5, 10], min_n_ticks=min(most, 2))
        ticks = locator.tick_values(*axes.get_xlim())
        widest = max(_width(_number(tick), _NORMAL) for tick in ticks)
        if widest + _GAP <= (ticks[1] - ticks[0]) * _unit(axes):
            break
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(_number)


def _number(value: float, _position: float | None = None) -> str:
    return f"{value:z,.10g}"


def _unit(axes: Axes) -> float:
    """Returns the length of 1 on the x axis."""
    left, right = axes.get_xlim()
    return float(axes.bbox.width / (right - left))


def _series(
    axes: Axes, series: Series, index: int, names: list[str], bars: int, is_turned: bool
) -> Any:
    """Draws one series, and returns its handle for the legend."""
    hue, pattern = series.look or (index, index)
    colour = _COLOURS[hue % len(_COLOURS)]
    places = {name: place for place, name in enumerate(names)}
    x = np.array([places.get(value, value) for value in series.x], dtype=float)
    y = np.array(series.y, dtype=float)
    results = series if isinstance(series, Results) else Results("", (), ())
    if series.style == "bars" and names:
        x += (index - (bars - 1) / 2) * 0.8 / bars
    if results.margins:
        along, up, errors = (y, x, "xerr") if is_turned else (x, y, "yerr")
        is_solid = series.style == "bars" and not results.is_dotted
        whiskers: dict[str, Any] = {errors: results.margins, "capsize": 3 * (len(x) <= _MOST_ROWS)}
        ink = "#444444" if is_solid else colour
        axes.errorbar(along, up, fmt="none", ecolor=ink, elinewidth=1, **whiskers)
    if series.style == "bars" and not results.is_dotted:
        hatch = _HATCHES[pattern % len(_HATCHES)]
        if names:
            width = 0.8 / bars
        elif len(set(x)) > 1:
            width = float(np.diff(np.unique(x)).min())
        else:
            width = max(abs(x).max(initial=0) / 20, 1)
        bar = axes.barh if is_turned else axes.bar
        return bar(x, y, width, color=colour, hatch=hatch, edgecolor="white", linewidth=0.4)
    is_marked = 2 < len(x) <= _FEW_POINTS or len(x) == 1 or results.is_dotted
    return axes.plot(
        *((y, x) if is_turned else (x, y)),
        color=colour,
        linestyle="none" if results.is_dotted else _DASHES[pattern % len(_DASHES)],
        linewidth=1.8,
        marker=_MARKERS[hue % len(_MARKERS)] if is_marked else None,
        markersize=7 if results.is_dotted else 5,
        markerfacecolor="white" if series.look and pattern % 2 else colour,
        drawstyle="steps-mid" if series.style == "steps" else "default",
    )[0]
