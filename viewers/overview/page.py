"""The overview: the accepted calls in charts and along the genome, the allele balance, and what the run learned."""

import panel as pn

from thetascope.model.inspection import overview
from thetascope.model.inspection.balance_map import BalanceMap
from thetascope.model.inspection.genome_map import JOINS, genome_map
from thetascope.model.inspection.run_facts import run_facts
from thetascope.viewers.call.curve_plot import axis_label
from thetascope.viewers.call.markup import Markup
from thetascope.viewers.call.view import StateView
from thetascope.viewers.overview.balance import balance_markup

CARD = {"min-width": "0", "justify-content": "space-between", "align-self": "stretch"}
GRID = {"display": "grid", "grid-template-columns": "repeat(auto-fit, minmax(290px, 1fr))", "gap": "14px 22px"}


class Overview(StateView):
    follows = ("accepted",)

    def build(self) -> None:
        # Only those who open the overview wait for HoloViews to load.
        from thetascope.viewers.overview.charts import Charts

        empty = overview.summarize(self.state.run, self.state.accepted[:0])
        self._charts = Charts(empty, axis_label(self.scenario.lead.cells))
        self._captions = {name: Markup(min_height=52) for name in self._charts.panes}
        self._totals = Markup()
        self._genome = Markup(self._act)
        self._balance = Markup(self._act)
        self._balance_map: BalanceMap | None = None
        self._facts = Markup(margin=(14, 0))
        cards = [
            pn.Column(self._captions[name], pane, sizing_mode="stretch_width", margin=0, styles=CARD)
            for name, pane in self._charts.panes.items()
        ]
        charts = pn.Column(*cards, styles=GRID, sizing_mode="stretch_width", margin=0)
        parts = (self._totals, self._genome, charts, self._balance, self._facts)
        self.layout = pn.Column(*parts, sizing_mode="stretch_width", margin=0)

    def draw(self) -> None:
        state = self.state
        summary = overview.summarize(state.run, state.accepted)
        self._totals.fill("totals", summary=summary, fdr=state.fdr, local=state.local)
        self._genome.fill("genome", map=genome_map(state.run, state.accepted), joins=JOINS)
        self._charts.show(summary)
        for name, caption in self._captions.items():
            caption.fill("caption", chart=name, summary=summary, overview=overview)
        if self._balance_map is None or self._balance_map.run is not state.run:
            self._balance_map = BalanceMap(state.run)
        self._balance.html = balance_markup(self._balance_map, state.accepted, is_live=True)
        self._facts.fill("facts", facts=run_facts(state.run.manifest), notices=state.run.manifest.notices)

    def _act(self, action: str) -> None:
        self.state.show_call(int(action.removeprefix("select ")))
