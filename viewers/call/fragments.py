"""Each fragment's evidence, as a table that is linked to the pictures of the reads."""

from typing import Any

import pandas as pd
import panel as pn

from thetascope.model.evidence.locus import Locus
from thetascope.model.inspection.fragments import fragment_table
from thetascope.model.inspection.haplotypes import reference_of
from thetascope.model.inspection.places import is_rearrangement
from thetascope.model.inspection.read_detail import weighed_detail
from thetascope.model.inspection.wording import best_witness
from thetascope.viewers import palette
from thetascope.viewers.call.markup import Markup
from thetascope.viewers.call.view import CallView, is_crowded

PAGE_SIZE = 100
COLUMNS = {
    "sample": ("Sample", "The sample that the fragment comes from"),
    "name": ("Read name", "The name that its reads share"),
    "aligned_at": ("Aligned at", "Where the aligner put its reads, and on which strand"),
    "support": ("Supports", "The allele that it fits clearly best"),
    "log10_ref": ("Ref.", "log10 likelihood under the reference"),
    "log10_alt": ("Variant", "log10 likelihood under the variant"),
    "log10_ratio": ("Weight", "log10 of variant over reference, after MAPQ and the sampling probability"),
    "mapq": ("MAPQ", "Mapping quality"),
    "strand": ("Strand", "The strand of the reads that show the allele"),
    "orientation": ("Pair", "Read-pair orientation"),
    "end_distance": ("To end", "Bases from the allele to the nearer end of the read"),
    "clipped": ("Clipped", "Whether the aligner clipped the read"),
    "suspicion": ("Suspect", "Folded back on itself, or divergent like a read of another copy of a repeat"),
    "copies": ("Copies", "The unmarked duplicates that it stands for, which were left out"),
    "ref_insert_size": ("Insert: ref.", "Insert size if the fragment comes from the reference"),
    "alt_insert_size": ("variant", "Insert size if the fragment comes from the variant"),
}


def columns_for(locus: Locus) -> dict[str, tuple[str, str]]:
    """A rearrangement's reads lie far apart. Their places take the room of what says little about it."""
    left_out = ("log10_ref", "log10_alt", "end_distance") if is_rearrangement(locus) else ("aligned_at",)
    return {column: heading for column, heading in COLUMNS.items() if column not in left_out}


class FragmentTable(CallView):
    follows = ("selected", "selected_fragment")

    def build(self) -> None:
        self._table = Markup(self._act)
        self._detail = Markup(margin=(6, 0, 0, 0))
        self.layout = pn.Column(self._table, self._detail, sizing_mode="stretch_width", margin=0)
        self._order = "sample"
        self._ascending = False
        self._page = 0
        self._locus: object = None
        self._frame = pd.DataFrame()
        self._columns = COLUMNS

    def draw(self) -> None:
        locus = None if self.no_reads_because else self.state.locus
        picked = self.state.selected_fragment
        self._detail.html = ""
        if locus is None or self.state.row is None:
            self._table.say(self.no_reads_because)
            return
        if locus is not self._locus:
            self._locus = locus
            self._page = 0
            self._columns = columns_for(locus)
            self._frame = self._frame_of(locus, self.state.row)
            self._sort()
        if picked:
            self._page = int(self._frame.index.isin([picked]).argmax()) // PAGE_SIZE
            detail = weighed_detail(locus, reference_of(self.state.run).fetch, *picked)
            self._detail.fill("fragment", sample=picked[0], detail=detail)
        self._show_page()

    def _frame_of(self, locus: Locus, row: dict[str, Any]) -> pd.DataFrame:
        """The samples rank so that the first page, in descending order, shows the variant's fragments."""
        witness = best_witness(row, self.scenario).name
        others = [sample for sample in locus.samples if sample != witness]
        frame = fragment_table(locus).set_index(["sample", "fragment"], drop=False).rename_axis([None, None])
        frame["sample"] = pd.Categorical(frame["sample"], [*reversed(others), witness], ordered=True)
        return frame

    def _sort(self) -> None:
        """Ties go by the weight for the variant."""
        columns = {"log10_ratio": False, self._order: self._ascending}
        for column, ascending in columns.items():
            self._frame = self._frame.sort_values(column, ascending=ascending, kind="stable")

    def _show_page(self) -> None:
        first = self._page * PAGE_SIZE
        self._table.fill(
            "fragments",
            index=self.state.selected,
            columns=self._columns,
            colors=palette.sample_text_colors(self.scenario),
            crowded=is_crowded(self.scenario),
            order=self._order,
            ascending=self._ascending,
            rows=self._frame.iloc[first : first + PAGE_SIZE].to_dict("records"),
            first=first,
            total=len(self._frame),
            picked=self.state.selected_fragment,
        )

    def _act(self, action: str) -> None:
        match action.split():
            case ["pick", call, sample, fragment] if int(call) == self.state.selected:
                key = sample, int(fragment)
                self.state.selected_fragment = None if key == self.state.selected_fragment else key
            case ["sort", column] if column in COLUMNS:
                self._ascending = column == self._order and not self._ascending
                self._order = column
                self._page = 0
                self._sort()
                self._show_page()
            case ["turn", step] if 0 <= (self._page + int(step)) * PAGE_SIZE < len(self._frame):
                self._page += int(step)
                self._show_page()
