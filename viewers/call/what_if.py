"""What if: the selected call under another purity or prior, or without some of its reads."""

import asyncio
from functools import partial
from typing import Any

import panel as pn

from thetascope.model.errors import InputError
from thetascope.model.inspection.curves import estimate_of
from thetascope.model.inspection.what_if import Assumptions, FragmentKey, outcome_of, worth_dropping
from thetascope.model.inspection.wording import events_of, purity_label
from thetascope.model.pipeline.reweigh import apply_purity
from thetascope.model.settings import PRIORS
from thetascope.viewers import palette
from thetascope.viewers.call.curve_plot import Stroke, axis_label, curve_data, curve_figure
from thetascope.viewers.call.figures import LiveFigure
from thetascope.viewers.call.markup import Markup, stylesheet
from thetascope.viewers.call.view import CallView

STROKES = {
    "what_if": Stroke("what if", palette.WHAT_IF),
    "stored": Stroke("stored", palette.MUTED, dashed=True),
}
STRAND_CHOICES = {"Both strands": "", "Drop forward": "forward", "Drop reverse": "reverse"}
SUSPECT_CHOICES = {"Keep suspects": False, "Drop folded and divergent": True}


class WhatIfView(CallView):
    """The purity, the prior and the filters stay from call to call. Single fragments are dropped for one call."""

    follows = ("selected", "selected_fragment")

    def build(self) -> None:
        look = {"sizing_mode": "stretch_width", "margin": (2, 0), "stylesheets": [stylesheet("what_if.css")]}
        lead = self.scenario.lead
        label = purity_label(lead, self.scenario)
        self.purity: Any = pn.widgets.FloatSlider(label=label, start=0.01, end=1, step=0.01, value=1, **look)
        self.prior = pn.widgets.RadioButtonGroup(options={f"{name.title()} prior": name for name in PRIORS}, **look)
        self.least_mapq: Any = pn.widgets.IntSlider(label="Lowest MAPQ", start=0, end=60, **look)
        self.strand = pn.widgets.RadioButtonGroup(options=STRAND_CHOICES, **look)
        self.suspects = pn.widgets.RadioButtonGroup(options=SUSPECT_CHOICES, **look)
        self._dropped: set[FragmentKey] = set()
        self._dropped_from = self.state.selected, self.state.run
        self._step = "ask"
        self._message = ""
        self._actions = Markup(self._act)
        self._list = Markup(self._toggle)
        self._comparison = Markup()
        self._plot = LiveFigure(partial(curve_figure, lead.cells.symbol, axis_label(lead.cells), STROKES, 170))
        self._legend = Markup()
        self._legend.fill("what_if_legend", strokes=STROKES.values())
        self._reset()
        widgets = [self.purity, self.prior, self.least_mapq, self.strand, self.suspects]
        for widget in widgets:
            widget.param.watch(self._change, "value")
        self.purity.disabled = not (lead.cells.is_cancer and lead.admixed)
        self._middle = pn.Column(self._plot, self._legend, self._list, sizing_mode="stretch_width", margin=(0, 16))
        self.layout = pn.Row(
            pn.Column(*widgets, self._actions, width=256, margin=0),
            self._middle,
            pn.Column(self._comparison, width=270, margin=0),
            sizing_mode="stretch_width",
            margin=(4, 0),
        )

    @property
    def assumptions(self) -> Assumptions:
        return Assumptions(
            purity=self.purity.value,
            prior=self.prior.value,
            least_mapq=self.least_mapq.value,
            dropped_strand=self.strand.value,
            dropped=frozenset(self._dropped),
            drops_suspects=self.suspects.value,
        )

    def draw(self) -> None:
        state = self.state
        if self._dropped_from != (state.selected, state.run):
            self._dropped = set()
            self._dropped_from = (state.selected, state.run)
        self._show_actions()
        self._plot.visible = self._legend.visible = not self.no_reads_because
        if self.no_reads_because or state.row is None or state.locus is None:
            self._list.say(self.no_reads_because)
            self._comparison.html = ""
            return
        outcome = outcome_of(state.run, state.selected, state.locus, self.assumptions)
        self._plot.object = curve_data(STROKES, outcome.curves, outcome.estimate)
        self._comparison.fill(
            "what_if",
            index=state.selected,
            row=state.row,
            events=events_of(state.row, self.scenario),
            labels=self.scenario.labels,
            estimate=estimate_of(state.row, self.scenario.lead),
            symbol=self.scenario.lead.cells.symbol,
            outcome=outcome,
        )
        listed = worth_dropping(state.locus, self._dropped | ({state.selected_fragment} - {None}))
        self._list.fill(
            "what_if_fragments",
            index=state.selected,
            listed=listed,
            colors=palette.sample_text_colors(self.scenario),
            unmarked=[tumor.name for tumor in self.scenario.tumors[:1]],
            dropped=self._dropped,
            picked=state.selected_fragment,
        )

    def _change(self, *_: object) -> None:
        if self._step != "busy":
            self._step = "ask"
            self._message = ""
        self._outdate()

    def _reset(self) -> None:
        manifest = self.state.run.manifest
        self._dropped.clear()
        self.purity.value = manifest.purity
        self.prior.value = manifest.settings.prior
        self.least_mapq.value = 0
        self.strand.value = ""
        self.suspects.value = False

    def _toggle(self, action: str) -> None:
        call, sample, fragment = action.split()
        if int(call) == self.state.selected:
            self._dropped ^= {(sample, int(fragment))}
            self._change()

    def _show_actions(self) -> None:
        manifest = self.state.run.manifest
        differs = (self.purity.value, self.prior.value) != (manifest.purity, manifest.settings.prior)
        self._actions.fill(
            "what_if_actions",
            step=self._step,
            differs=differs,
            assumptions=self.assumptions,
            manifest=manifest,
            message=self._message,
        )

    def _act(self, action: str) -> None:
        if self._step == "busy":
            return
        if action == "apply":
            self._step = "confirm"
        elif action == "confirm" and self._step == "confirm":
            self._step = "busy"
            pn.state.execute(self._apply)
        else:
            if action == "reset":
                self._reset()
            self._change()
        self._show_actions()

    async def _apply(self) -> None:
        purity = self.purity.value
        prior = self.prior.value
        try:
            await asyncio.to_thread(apply_purity, self.state.run, purity, prior)
            self.state.reload()
            self._message = f"The run now has a purity of {purity:g} and the {prior} prior."
        except (InputError, OSError) as error:
            self._message = f"The run is unchanged: {error}"
        finally:
            self._step = "ask"
            self._show_actions()
