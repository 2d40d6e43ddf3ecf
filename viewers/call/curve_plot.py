"""Likelihood curves over one allele frequency, with an estimate and its interval."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from bokeh.models import BasicTicker, HoverTool
from bokeh.plotting import figure

from thetascope.model.inspection.curves import Curves, Estimate
from thetascope.viewers import palette
from thetascope.viewers.call.figures import FigureData, plain_figure, source


class Stroke(NamedTuple):
    label: str
    color: str
    dashed: bool = False


STROKES = {
    "tumor": Stroke("no bias", palette.TUMOR),
    "normal": Stroke("no bias", palette.NORMAL),
    "forward_strand": Stroke("forward only", palette.FORWARD, dashed=True),
    "reverse_strand": Stroke("reverse only", palette.REVERSE, dashed=True),
    "what_if": Stroke("what if", palette.WHAT_IF),
    "stored": Stroke("stored", palette.MUTED, dashed=True),
}
SYMBOLS = {"tumor": "θc", "normal": "θh"}
AXIS_LABELS = {"tumor": "θc, allele frequency in cancer cells", "normal": "θh, in healthy cells"}
INTERVAL_HEIGHT = 1.08


def curve_figure(sample: str, names: list[str], height: int, y_label: str = "Relative likelihood") -> figure:
    """The first of `names` is the curve that the estimate belongs to."""
    plot = plain_figure(AXIS_LABELS[sample], y_label, height)
    plot.y_range.update(start=-0.01, end=1.15)
    plot.yaxis.ticker = [0, 0.5, 1]
    plot.xaxis.ticker = BasicTicker(desired_num_ticks=5 if y_label else 3)
    color, curves = STROKES[names[0]].color, source("curves", "x", *names)
    estimate = source("estimate", *Estimate._fields)
    plot.quad(
        left="low",
        right="high",
        bottom=0,
        top=INTERVAL_HEIGHT,
        source=estimate,
        color=color,
        alpha=0.1,
        line_color=None,
    )
    lines = [
        plot.line(
            "x", name, source=curves, color=STROKES[name].color, line_width=2, line_dash=[5, 3] * STROKES[name].dashed
        )
        for name in reversed(names)
    ]
    plot.segment("low", INTERVAL_HEIGHT, "high", INTERVAL_HEIGHT, source=estimate, color=color, line_width=2)
    plot.scatter("value", INTERVAL_HEIGHT, source=estimate, color=color, size=7)
    tooltips = [(SYMBOLS[sample], "@x{0.000[0]}"), *((STROKES[name].label, f"@{name}{{0.000}}") for name in names)]
    plot.add_tools(HoverTool(renderers=[lines[-1]], tooltips=tooltips, mode="vline", line_policy="nearest"))
    return plot


def curve_data(names: list[str], curves: Curves, estimate: Estimate) -> FigureData:
    missing = np.full(len(curves.frequencies), np.nan)
    likelihoods: Mapping[str, np.ndarray] = {name: curves.likelihoods.get(name, missing) for name in names}
    end = float(curves.frequencies[-1])
    return {
        "curves": {"x": curves.frequencies, **likelihoods},
        "estimate": {name: np.array([value]) for name, value in estimate._asdict().items()},
        "x_range": (-0.015 * end, 1.015 * end),
    }
