"""Fragments by allele, strand and MAPQ."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from thetascope.model.inspection.counts import MAPQ_BINS, allele_counts
from thetascope.viewers.call.markup import Markup, render
from thetascope.viewers.call.view import CallView

if TYPE_CHECKING:
    from thetascope.model.evidence.locus import Locus


def tables_markup(index: int, row: dict[str, Any], samples: Iterable[str], locus: "Locus | None") -> str:
    counts = {sample: allele_counts(row, sample, locus.samples[sample] if locus else None) for sample in samples}
    return render("tables", index=index, row=row, counts=counts, mapq_bins=list(MAPQ_BINS), has_reads=bool(locus))


class EvidenceTables(CallView):
    def build(self) -> None:
        self.layout = self._markup = Markup()

    def draw(self) -> None:
        state = self.state
        if state.row is None or self.unscored_because:
            self._markup.html = ""
        else:
            self._markup.html = tables_markup(state.selected, state.row, self.samples, state.locus)
