"""The tumor's likelihood over θc, also under strand bias, and the normal's over θh."""

from functools import partial
from typing import TYPE_CHECKING, Any

import panel as pn

from thetascope.model.inspection.curves import STRAND_BIASES, Curves, curves_of, estimate_of
from thetascope.viewers.call.curve_plot import STROKES, SYMBOLS, curve_data, curve_figure
from thetascope.viewers.call.figures import LiveFigure
from thetascope.viewers.call.markup import Markup, render
from thetascope.viewers.call.view import CallView

if TYPE_CHECKING:
    from thetascope.model.evidence.locus import Locus

HEIGHT = 160
SHARES = {"tumor": 5, "normal": 3}


def sample_curves(row: dict[str, Any], samples: list[str], purity: float, locus: "Locus | None") -> dict[str, Curves]:
    """Only the first sample gets the curves under strand bias."""
    return {
        sample: curves_of(row, sample, purity, locus.samples[sample] if locus and sample == samples[0] else None)
        for sample in samples
    }


def titles_markup(row: dict[str, Any], curves: dict[str, Curves]) -> str:
    estimates = {sample: estimate_of(row, sample) for sample in curves}
    return render("curve_titles", estimates=estimates, symbols=SYMBOLS, shares=SHARES)


def legend_markup(index: int, curves: dict[str, Curves]) -> str:
    return render("curve_legend", index=index, curves=next(iter(curves.values())), strokes=STROKES)


class LikelihoodView(CallView):
    def build(self) -> None:
        self._names = {sample: [sample] for sample in self.samples}
        self._names[self.samples[0]] += STRAND_BIASES
        self._figures = {sample: LiveFigure(partial(self._make_figure, sample)) for sample in self.samples}
        self._titles, self._legend = Markup(), Markup()
        self._plots = pn.Row(*self._figures.values(), sizing_mode="stretch_width", margin=0)
        self.layout = pn.Column(
            self._titles, self._plots, self._legend, sizing_mode="stretch_width", min_height=HEIGHT + 36, margin=0
        )

    def _make_figure(self, sample: str) -> Any:
        y_label = "Relative likelihood" if sample == self.samples[0] else ""
        plot = curve_figure(sample, self._names[sample], HEIGHT, y_label)
        plot.styles = {"flex": f"{SHARES[sample]} 1 0", "min-width": "0"}
        return plot

    def draw(self) -> None:
        state = self.state
        self._plots.visible = not self.unscored_because
        if state.row is None or self.unscored_because:
            self._titles.html = self._legend.html = ""
            return
        curves = sample_curves(state.row, self.samples, state.run.manifest.purity, state.locus)
        for sample, figure in self._figures.items():
            figure.object = curve_data(self._names[sample], curves[sample], estimate_of(state.row, sample))
        self._titles.html = titles_markup(state.row, curves)
        self._legend.html = legend_markup(state.selected, curves)
