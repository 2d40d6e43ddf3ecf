"""The FDR slider, the figures that explain it, and the choice of the set that it controls."""

from typing import Any

import numpy as np

from thetascope.model.candidates.allele import VARIANT_TYPES
from thetascope.model.fdr import Scope
from thetascope.model.inspection.changes import place_of
from thetascope.model.inspection.wording import floor_sentence
from thetascope.model.scenario.scenario import Scenario
from thetascope.viewers import text
from thetascope.viewers.state import ReviewState
from thetascope.viewers.workbench.widget import FOLDER, Widget, script, styles

USUAL_TICKS = (0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3)
WIDE_TICKS = (0, 0.25, 0.5, 0.75, 1)
CURVE_POINTS = 151
NAMED_CALLS = 3


def describe_events(scenario: Scenario, events: tuple[str, ...]) -> str:
    if len(events) == 1:
        return scenario.labels[events[0]]
    if events == scenario.germline_events:
        return "Germline"
    if events == scenario.somatic_events:
        return "Somatic"
    return f"{len(events)} events"


TYPE_LABELS = {"INV": "INV (inversions)", "BND": "BND (translocations, other breakends)"}


class FdrSlider(Widget):
    _esm = script(FOLDER / "slider.js")
    _stylesheets = styles(FOLDER / "slider.css")

    def __init__(self, state: ReviewState) -> None:
        super().__init__()
        self._state = state
        self._ticks: tuple[float, ...] = USUAL_TICKS
        self._draw()
        state.param.watch(lambda *_: self._draw(), ["accepted", "truth"])

    def do_slide(self, fdr: float, continued: bool) -> None:
        self._state.slide(fdr, continued)

    def do_control(self, **choices: Any) -> None:
        state = self._state
        if "lengths" in choices:
            choices["lengths"] = tuple(choices["lengths"])
        wanted = state.param.values() | choices
        ranking = state.run.ranking(Scope.of(state.run.scenario, wanted["events"], wanted["types"], *wanted["lengths"]))
        if len(ranking) and ("events" in choices or state.selected not in ranking.rows):
            choices["selected"] = int(ranking.rows[0])
        state.param.update(choices)

    def do_select(self, index: int) -> None:
        self._state.selected = index

    def _draw(self) -> None:
        state = self._state
        ranking = state.ranking
        count = len(state.accepted)
        # The axis must not change under the pointer.
        if not state.continuing:
            self._ticks = USUAL_TICKS if state.fdr <= USUAL_TICKS[-1] else WIDE_TICKS
        under_floor = ranking.under_floor(state.fdr, state.local)
        entered, left = state.moved()
        self.present(
            fdr=float(state.fdr),
            local=state.local,
            ticks=self._ticks,
            highest=self._ticks[-1],
            curve=ranking.curve(np.linspace(0, self._ticks[-1], CURVE_POINTS), state.local).tolist(),
            count=count,
            unlikely=max(0, count - ranking.count(0.5, local=True)),
            floor=f"{ranking.floor(state.fdr):.2g}",
            floor_explained=floor_sentence(ranking.floor(state.fdr), under_floor) if under_floor else "",
            controlled=len(ranking),
            unscored=state.run.unscored_count,
            expected_false=ranking.expected_false(count),
            weakest=text.stated_probability(ranking.weakest_probability(count)),
            false=int(np.count_nonzero(~state.labels.is_true[state.accepted])) if state.truth else None,
            entered=self._name(entered),
            left=self._name(left),
            events=ranking.scope.events,
            types=ranking.scope.types,
            lengths=[None if length is None else int(length) for length in state.lengths],
            events_summary=describe_events(state.run.scenario, ranking.scope.events),
            all_events=list(state.run.scenario.labels.items()),
            all_types=[(name, TYPE_LABELS.get(name, name)) for name in VARIANT_TYPES],
        )

    def _name(self, rows: np.ndarray) -> dict[str, Any]:
        named = [(row, place_of(self._state.run.allele_key(row)._asdict())) for row in rows[:NAMED_CALLS].tolist()]
        return {"count": len(rows), "calls": named}
