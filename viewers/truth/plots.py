"""The two curves of the truth page, each with a dot where the slider stands."""

from bokeh.models import NumeralTickFormatter
from bokeh.models.annotations import Slope
from bokeh.plotting import figure

from thetascope.viewers import palette
from thetascope.viewers.call.figures import plain_figure, source

HEIGHT = 190


def curve_with_dot(x_label: str, y_label: str) -> figure:
    plot = plain_figure(x_label, y_label, HEIGHT)
    plot.line("x", "y", source=source("curve", "x", "y"), color=palette.ACCENT, line_width=2)
    plot.scatter("x", "y", source=source("dot", "x", "y"), size=9, color=palette.INK, line_color="white")
    plot.axis.formatter = NumeralTickFormatter(format="0%")
    return plot


def precision_figure() -> figure:
    return curve_with_dot("Recall", "Precision")


def fdr_figure() -> figure:
    plot = curve_with_dot("Nominal FDR", "Realised FDR")
    plot.add_layout(Slope(gradient=1, y_intercept=0, line_color=palette.UNDECIDED, line_dash="dashed"))
    return plot


def points(*pairs: tuple[float | None, float | None]) -> dict[str, list[float]]:
    known = [(x, y) for x, y in pairs if x is not None and y is not None]
    return {"x": [x for x, _ in known], "y": [y for _, y in known]}
