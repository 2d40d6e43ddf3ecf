"""The overview: the accepted calls in four charts, the libraries, and what the run learned."""

import panel as pn

from thetascope.model.inspection import overview
from thetascope.model.inspection.run_facts import run_facts
from thetascope.viewers.call.curve_plot import AXIS_LABELS
from thetascope.viewers.call.figures import LiveFigure
from thetascope.viewers.call.markup import Markup
from thetascope.viewers.call.view import StateView
from thetascope.viewers.overview.charts import INDEL_COLORS, charts_of


class Overview(StateView):
    follows = ("accepted",)

    def build(self) -> None:
        self._charts = charts_of(AXIS_LABELS[self.samples[0]])
        self._figures = {name: LiveFigure(chart.make_figure) for name, chart in self._charts.items()}
        self._captions = {name: Markup(min_height=52) for name in self._charts}
        self._totals, self._facts = Markup(), Markup(margin=(14, 0))
        cards = [
            pn.Column(self._captions[name], figure, sizing_mode="stretch_width", margin=0, styles={"min-width": "0"})
            for name, figure in self._figures.items()
        ]
        grid = {"display": "grid", "grid-template-columns": "repeat(auto-fit, minmax(320px, 1fr))", "gap": "14px 22px"}
        charts = pn.Column(*cards, styles=grid, sizing_mode="stretch_width", margin=0)
        self.layout = pn.Column(self._totals, charts, self._facts, sizing_mode="stretch_width", margin=0)

    def draw(self) -> None:
        state = self.state
        summary = overview.summarize(state.run, state.accepted)
        self._totals.fill("totals", summary=summary, fdr=state.fdr)
        for name, chart in self._charts.items():
            self._figures[name].object = chart.data_of(summary)
            self._captions[name].fill("caption", chart=name, summary=summary, overview=overview, colors=INDEL_COLORS)
        self._facts.fill("facts", facts=run_facts(state.run.manifest), notices=state.run.manifest.notices)
