"""Bokeh figures that are built once, and after that only given new data."""

from collections.abc import Callable
from typing import Any

from bokeh.models import BasicTickFormatter, ColumnDataSource, PlainText
from bokeh.plotting import figure
from panel.pane.base import Pane

from thetascope.viewers import palette

LABEL_SIZE, TICK_SIZE = "11px", "10px"

FigureData = dict[str, Any]
"""By the name of a data source its columns, and under "x_range" or "y_range" a (start, end)."""


def plain_figure(x_label: str, y_label: str, height: int, **options: Any) -> figure:
    plot = figure(
        height=height,
        sizing_mode="stretch_width",
        tools="",
        toolbar_location=None,
        x_axis_label=x_label,
        y_axis_label=y_label,
        **{"x_range": (0, 1), "y_range": (0, 1), **options},
    )
    make_plain(plot)
    keep_labels_as_text(plot)
    return plot


def keep_labels_as_text(plot: figure) -> None:
    """Bokeh typesets what stands between `$$`, `\\(` or `\\[`, and a scenario's symbols are users' text."""
    for axis in plot.axis:
        label = axis.axis_label
        if isinstance(label, str) and ("$" in label or "\\" in label):
            axis.axis_label = PlainText(text=label)


def make_plain(plot: figure) -> None:
    plot.update(outline_line_color=None, min_border=4, min_border_right=14)
    plot.grid.visible = False
    for axis in plot.axis:
        if isinstance(axis.formatter, BasicTickFormatter):
            axis.formatter.use_scientific = False
        axis.update(axis_line_color=palette.UNDECIDED, major_tick_line_color=palette.UNDECIDED, major_tick_in=0)
        axis.update(minor_tick_line_color=None, major_tick_out=3, major_label_standoff=2, axis_label_standoff=2)
        for part, size in (("axis_label", LABEL_SIZE), ("major_label", TICK_SIZE)):
            text = {"font": palette.FONT, "font_size": size, "font_style": "normal", "color": palette.MUTED}
            axis.update(**{f"{part}_text_{name}": value for name, value in text.items()})


def source(name: str, *columns: str) -> ColumnDataSource:
    return ColumnDataSource({column: [] for column in columns}, name=name)


class LiveFigure(Pane):
    """Its `object` is FigureData. Each place that displays it gets a figure of its own, as Bokeh demands."""

    priority = None
    _updates = True

    def __init__(self, make_figure: Callable[[], figure], **params: Any) -> None:
        super().__init__(None, **{"margin": 0, "sizing_mode": "stretch_width", **params})
        self._make_figure = make_figure

    @classmethod
    def applies(cls, _: Any) -> bool:
        return False

    def _get_model(self, doc: Any, root: Any = None, parent: Any = None, comm: Any = None) -> figure:
        plot = self._make_figure()
        plot.visible = self.visible
        self._update("", plot)
        self._models[(root or plot).ref["id"]] = plot, parent
        return plot

    def _update(self, ref: str, model: Any) -> None:
        sources = {renderer.data_source.name: renderer.data_source for renderer in model.renderers}
        for name, value in (self.object or {}).items():
            if name in sources:
                sources[name].data = value
            else:
                getattr(model, name).update(start=value[0], end=value[1])
