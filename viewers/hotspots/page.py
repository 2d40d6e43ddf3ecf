"""The page of the hotspots. The browser holds one sheet of them, so its cost does not grow with the list."""

from pathlib import Path
from typing import Any

import numpy as np
import param

from thetascope.model.inspection.wording import capital
from thetascope.model.store import queries
from thetascope.model.store.hotspot_words import LABELS, tally_sentence
from thetascope.model.store.hotspots import HotspotTable, Outcome
from thetascope.viewers.hotspots.lines import in_order, lines_of
from thetascope.viewers.state import ReviewState
from thetascope.viewers.workbench.widget import Widget, script, styles

HERE = Path(__file__).parent
SHEET_LENGTH = 100


class HotspotPage(Widget):
    active: Any = param.Boolean(True, doc="Whether the page is on show.")

    _esm = script(HERE / "page.js")
    _stylesheets = styles(HERE / "page.css")

    def __init__(self, state: ReviewState) -> None:
        super().__init__()
        self._state = state
        self._table = HotspotTable(state.run)
        self._outcome = ""
        self._search = ""
        self._offset = 0
        self._draw()
        state.param.watch(self._draw, ["accepted", "revision"])
        self.param.watch(self._draw, "active")

    def do_arrange(self, outcome: str | None = None, search: str | None = None) -> None:
        """An empty outcome stands for all."""
        self._outcome = self._outcome if outcome is None else outcome
        self._search = self._search if search is None else search.strip()
        self._offset = 0
        self._draw()

    def do_turn(self, by: int) -> None:
        self._offset = max(0, self._offset + by * SHEET_LENGTH)
        self._draw()

    def do_open(self, index: int) -> None:
        self._state.show_call(index)

    def _draw(self, *_: object) -> None:
        if not self.active:
            return
        state = self._state
        if self._table.run is not state.run:
            self._table = HotspotTable(state.run)
        outcomes = self._table.outcomes(state.fdr, state.local, state.ranking.scope, state.run.reviewed())
        numbers = in_order(outcomes)
        numbers = numbers[self._is_listed(outcomes.codes)[numbers]]
        last_sheet = max(0, len(numbers) - 1) // SHEET_LENGTH
        self._offset = min(self._offset, last_sheet * SHEET_LENGTH)
        self.present(
            sentence=tally_sentence(outcomes),
            outcomes=[(each.name.lower(), capital(LABELS[each]), count) for each, count in outcomes.tally.items()],
            outcome=self._outcome,
            samples=[capital(sample.name) for sample in state.run.scenario.sequenced],
            lines=lines_of(outcomes, numbers[self._offset : self._offset + SHEET_LENGTH]),
            offset=self._offset,
            total=len(numbers),
        )

    def _is_listed(self, codes: np.ndarray) -> np.ndarray:
        is_listed = np.ones(len(codes), bool)
        if self._outcome:
            is_listed &= codes == Outcome[self._outcome.upper()]
        if self._search:
            is_listed &= queries.search(self._table.columns, self._state.run.manifest.contigs, self._search)
        return is_listed
