"""The lines of the table of hotspots, as the app and the report show them."""

from typing import Any

import numpy as np

from thetascope.model.inspection.changes import change_of, place_of
from thetascope.model.inspection.wording import capital
from thetascope.model.store.hotspot_words import LABELS, entries_of
from thetascope.model.store.hotspots import Outcomes
from thetascope.viewers import text

LONGEST_NAME = 80


def name_of(row: dict[str, Any]) -> str:
    return text.shorten(" · ".join(filter(None, [row["gene"], row["id"]])), LONGEST_NAME)


def in_order(outcomes: Outcomes) -> np.ndarray:
    """The numbers of the hotspots, by outcome and then along the genome."""
    return np.argsort(outcomes.codes, kind="stable")


def lines_of(outcomes: Outcomes, numbers: np.ndarray) -> list[dict[str, Any]]:
    scenario = outcomes.table.run.scenario
    lines = []
    for entry in entries_of(outcomes, numbers):
        row = entry.row
        counts = [f"{row[f'{sample.name}_alt']:,}/{row[f'{sample.name}_depth']:,}" for sample in scenario.sequenced]
        lines.append(
            {
                "index": entry.call,
                "name": name_of(row),
                "locus": place_of(row),
                "change": change_of(row),
                "outcome": entry.outcome.name.lower(),
                "label": capital(LABELS[entry.outcome]),
                "counts": ["–"] * len(counts) if row["unscored"] else counts,
                "statement": entry.statement,
                "larger": entry.larger,
            }
        )
    return lines
