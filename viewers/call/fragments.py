"""Each fragment's evidence, as a table that is linked to the pictures of the reads."""

from typing import Any

import pandas as pd
import panel as pn
from bokeh.models import NumberFormatter

from thetascope.model.inspection.fragments import fragment_table
from thetascope.model.inspection.haplotypes import reference_of
from thetascope.model.inspection.read_detail import weighed_detail
from thetascope.viewers.call.markup import Markup, stylesheet
from thetascope.viewers.call.view import CallView

PAGE_SIZE = 10
COLUMNS = {
    "sample": ("Sample", "The sample that the fragment comes from"),
    "name": ("Read name", "The name that its reads share"),
    "support": ("Supports", "ref, alt (the variant), rival (another allele) or undecided"),
    "log10_ref": ("Ref", "log10 likelihood under the reference"),
    "log10_alt": ("Alt", "log10 likelihood under the variant"),
    "log10_ratio": ("Weight", "log10 of variant over reference, after MAPQ and the sampling probability"),
    "mapq": ("MAPQ", "Mapping quality"),
    "strand": ("Strand", "The strand of the reads that show the allele"),
    "orientation": ("Pair", "Read-pair orientation"),
    "end_distance": ("To end", "Bases from the allele to the nearer end of the read"),
    "clipped": ("Clipped", "Whether the aligner clipped the read"),
    "ref_insert_size": ("Insert, ref", "Insert size if the fragment comes from the reference"),
    "alt_insert_size": ("Insert, alt", "Insert size if the fragment comes from the variant"),
}
KEY = "Ref and Alt are log10 likelihoods; Weight is their difference after MAPQ. Click a row to see its bases."


class FragmentTable(CallView):
    def build(self) -> None:
        decimals = {name: NumberFormatter(format="0.0", text_align="right") for name in COLUMNS if "log10" in name}
        sizes = {
            name: NumberFormatter(format="0", nan_format="–", text_align="right")
            for name in COLUMNS
            if "insert" in name
        }
        self.table = pn.widgets.Tabulator(
            pd.DataFrame(columns=list(COLUMNS)),
            titles={name: title for name, (title, _) in COLUMNS.items()},
            header_tooltips={name: meaning for name, (_, meaning) in COLUMNS.items()},
            formatters=decimals | sizes,
            layout="fit_data_fill",
            pagination="remote",
            page_size=PAGE_SIZE,
            row_height=23,
            show_index=False,
            disabled=True,
            selectable=1,
            stylesheets=[stylesheet("fragments.css")],
            sizing_mode="stretch_width",
            margin=0,
        )
        self._keys: list[tuple[str, int]] = []
        self._detail = Markup()
        self.layout = pn.Column(self.table, self._detail, sizing_mode="stretch_width", margin=0)
        self.table.param.watch(self._pick, "selection")
        self.state.param.watch(self._mark, "selected_fragment")
        self.param.watch(self._mark, "active", precedence=1)

    def draw(self) -> None:
        locus = None if self.no_reads_because else self.state.locus
        self.table.visible = locus is not None
        if locus is not None:
            frame = fragment_table(locus).sort_values(["sample", "log10_ratio"], ascending=False, ignore_index=True)
            frame["clipped"] = frame["clipped"].map({True: "yes", False: ""})
            self._keys = []
            self.table.param.update(value=frame[list(COLUMNS)], selection=[], page=1)
            self._keys = list(zip(frame["sample"], frame["fragment"].tolist(), strict=True))
        self._mark()

    def _pick(self, event: Any) -> None:
        if self._keys and event.new:
            self.state.selected_fragment = self._keys[event.new[0]]

    def _mark(self, *_: object) -> None:
        key = self.state.selected_fragment
        if not self.active:
            return
        if key not in self._keys or (locus := self.state.locus) is None:
            self.table.selection = []
            self._detail.say(self.no_reads_because or KEY)
            return
        row = self._keys.index(key)
        self.table.param.update(page=self.table.current_view.index.get_loc(row) // PAGE_SIZE + 1)
        self.table.selection = [row]
        detail = weighed_detail(locus, reference_of(self.state.run).fetch, *key)
        self._detail.show("fragment", sample=key[0], detail=detail)
