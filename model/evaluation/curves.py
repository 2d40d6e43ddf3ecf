"""Precision against recall along a ranked list of calls."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array


class PrecisionRecall(NamedTuple):
    """One point after each run of equal scores, as no cut can separate those."""

    precision: Array
    recall: Array

    def _top(self, least_precision: float) -> int:
        return int(np.flatnonzero(self.precision >= least_precision - 1e-12).max(initial=-1)) + 1

    def recall_at(self, least_precision: float) -> float:
        """Of the largest set from the top of the list that is this precise."""
        return float(self.recall[: self._top(least_precision)].max(initial=0))

    def area_at(self, least_precision: float) -> float:
        """The area under the curve of that set: each gain in recall times the precision reached with it."""
        top = self._top(least_precision)
        return float(np.diff(self.recall[:top], prepend=0) @ self.precision[:top])

    def outline(self, most_points: int = 400) -> "PrecisionRecall":
        """Enough points to draw: those up to the last true call, thinned."""
        last = int(np.searchsorted(self.recall, self.recall.max(initial=0))) + 1
        gains = np.flatnonzero(np.diff(self.recall[:last], prepend=-1) > 0)
        kept = gains[::-1][:: len(gains) // most_points + 1][::-1]
        return PrecisionRecall(self.precision[kept], self.recall[kept])


def precision_recall(scores: Array, is_true: Array, finds: Array, true_count: int) -> PrecisionRecall:
    """The arrays are by call, best first. `finds` marks the calls that found one of the `true_count` alleles."""
    ends = np.flatnonzero(np.append(scores[1:] != scores[:-1], True)[: len(scores)])
    return PrecisionRecall(np.cumsum(is_true)[ends] / (ends + 1), np.cumsum(finds)[ends] / max(true_count, 1))
