"""The charts of the overview: a figure and its data for each."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from bokeh.models import BasicTicker, HoverTool
from bokeh.plotting import figure
from bokeh.transform import dodge

from thetascope.model.inspection import overview
from thetascope.model.inspection.overview import Summary
from thetascope.viewers import palette
from thetascope.viewers.call.figures import FigureData, plain_figure, source

HEIGHT = 220
INDEL_COLORS = {"deletions": palette.UNDECIDED, "insertions": palette.INSERTION}


class Chart(NamedTuple):
    make_figure: Callable[[], figure]
    data_of: Callable[[Summary], FigureData]


def counting_figure(x_label: str, categories: Sequence[str] = (), y_label: str = "Calls") -> figure:
    plot = plain_figure(x_label, y_label, HEIGHT, x_range=list(categories) or (0, 1))
    plot.yaxis.ticker = BasicTicker(min_interval=1)
    plot.ygrid.update(visible=True, grid_line_color=palette.SURFACE)
    return plot


def room_for(*counts: np.ndarray) -> tuple[float, float]:
    return 0, 1.08 * max(1.0, *(float(np.max(each)) for each in counts))


def spectrum_figure(x_label: str) -> figure:
    plot, bins = counting_figure(x_label), source("bins", "low", "high", "calls")
    plot.quad(left="low", right="high", bottom=0, top="calls", source=bins, color=palette.ALT, line_color="white")
    plot.add_tools(HoverTool(tooltips="@low{0.00[0]} to @high{0.00[0]}: @calls{0,0}"))
    return plot


def spectrum_data(summary: Summary) -> FigureData:
    edges = summary.spectrum_edges
    bins = {"low": edges[:-1], "high": edges[1:], "calls": summary.spectrum}
    return {"bins": bins, "x_range": (0, float(edges[-1])), "y_range": room_for(summary.spectrum)}


def neutrality_figure() -> figure:
    plot = counting_figure("Frequency f, on a scale of 1/f", y_label=f"Calls from f to {overview.SHOWN_RANGE[1]}")
    plot.x_range.update(start=1 / overview.SHOWN_RANGE[1], end=1 / overview.SHOWN_RANGE[0])
    ticks = {1 / value: f"{value:g}" for value in {*overview.SHOWN_RANGE, *overview.NEUTRAL_RANGE, 0.16, 0.1}}
    plot.xaxis.update(ticker=sorted(ticks), major_label_overrides=ticks)
    points = source("points", "x", "f", "calls", "line")
    plot.line("x", "line", source=points, color=palette.MUTED, line_width=2, line_dash=[5, 3])
    observed = plot.line("x", "calls", source=points, color=palette.ALT, line_width=2)
    plot.add_tools(HoverTool(renderers=[observed], tooltips="f = @f{0.000}: @calls{0,0}", mode="vline"))
    return plot


def neutrality_data(summary: Summary) -> FigureData:
    frequencies, counts, line, *_ = summary.neutrality
    points = {
        "x": 1 / frequencies,
        "f": frequencies,
        "calls": counts,
        "line": counts * np.nan if line is None else line,
    }
    return {"points": points, "y_range": room_for(counts, counts if line is None else line)}


def lengths_figure() -> figure:
    plot, bins = counting_figure("Length (bp)", list(overview.LENGTH_BINS)), source("bins", "length", *INDEL_COLORS)
    for offset, (name, color) in zip((-0.19, 0.19), INDEL_COLORS.items(), strict=True):
        plot.vbar(dodge("length", offset, plot.x_range), 0.36, name, source=bins, color=color)
    plot.add_tools(HoverTool(tooltips="@length bp: @deletions{0,0} deletions, @insertions{0,0} insertions"))
    return plot


def lengths_data(summary: Summary) -> FigureData:
    bins = {"length": list(overview.LENGTH_BINS), **summary.indel_lengths}
    return {"bins": bins, "y_range": room_for(*summary.indel_lengths.values())}


def substitutions_figure() -> figure:
    plot = counting_figure("Substitution, named by the pyrimidine", overview.SUBSTITUTIONS)
    plot.vbar("change", 0.7, "calls", source=source("bins", "change", "calls"), color=palette.ALT)
    plot.add_tools(HoverTool(tooltips="@change: @calls{0,0}"))
    return plot


def substitutions_data(summary: Summary) -> FigureData:
    calls = np.array(list(summary.substitutions.values()))
    return {"bins": {"change": list(summary.substitutions), "calls": calls}, "y_range": room_for(calls)}


def charts_of(frequency_label: str) -> dict[str, Chart]:
    return {
        "spectrum": Chart(lambda: spectrum_figure(frequency_label), spectrum_data),
        "neutrality": Chart(neutrality_figure, neutrality_data),
        "lengths": Chart(lengths_figure, lengths_data),
        "substitutions": Chart(substitutions_figure, substitutions_data),
    }
