"""What the reviewer is looking at. Every view reads this one object and follows its parameters."""

from collections import OrderedDict
from typing import TYPE_CHECKING, Any

import param

from thetascope.model.errors import InputError

if TYPE_CHECKING:
    from thetascope.model.evidence.locus import Locus
    from thetascope.model.store.run import Run

CACHED_LOCI = 8


class ReviewState(param.Parameterized):
    """Views watch `selected`. After `reload` both `run` and `selected` fire, so that is enough to stay current."""

    run: Any = param.Parameter(doc="The open Run.")
    fdr: Any = param.Number(0.05, bounds=(0, 1), doc="The false discovery rate to control.")
    local: Any = param.Boolean(False, doc="Limit each call's error probability, instead of their mean.")
    events: Any = param.List(["somatic_tumor"], item_type=str, doc="The events that count as a discovery.")
    types: Any = param.List([], item_type=str, doc="The variant types under control; all if empty.")
    lengths: Any = param.Tuple((None, None), doc="The least and greatest length under control; None for no limit.")
    accepted: Any = param.Array(doc="The index labels of the accepted calls, most probable first.")
    selected: Any = param.Integer(None, allow_None=True, doc="The index label of the call on show.")
    selected_fragment: Any = param.Parameter(None, doc="(sample, row of its fragments), or None.")
    truth: Any = param.String(None, allow_None=True, doc="The path of a VCF of true variants.")

    def __init__(self, run: "Run", **params: Any) -> None:
        self._row: tuple[int, dict[str, Any]] | None = None
        self._loci: OrderedDict[int, tuple[Locus | None, str]] = OrderedDict()
        super().__init__(run=run, **params)
        self._control()

    @param.depends("fdr", watch=True)
    def _control(self) -> None:
        self.accepted = self.run.accepted(fdr=self.fdr).index.to_numpy()

    @param.depends("selected", watch=True)
    def _forget_fragment(self) -> None:
        self.selected_fragment = None

    @property
    def row(self) -> dict[str, Any] | None:
        """Every column of the selected call."""
        if self.selected is None:
            return None
        if self._row is None or self._row[0] != self.selected:
            self._row = self.selected, self.run.row(self.selected)
        return self._row[1]

    @property
    def locus(self) -> "Locus | None":
        """The reads and evidence of the selected call, or None for the reason in `locus_problem`."""
        return self._locus_or_problem()[0]

    @property
    def locus_problem(self) -> str:
        return self._locus_or_problem()[1]

    def _locus_or_problem(self) -> "tuple[Locus | None, str]":
        if self.selected is None:
            return None, "No call is selected."
        if self.selected not in self._loci:
            # Imported late: the table and the curves need no numba.
            from thetascope.model.pipeline.recompute import recompute_locus

            try:
                self._loci[self.selected] = recompute_locus(self.run, self.selected), ""
            except (InputError, OSError) as error:
                self._loci[self.selected] = None, str(error)
            if len(self._loci) > CACHED_LOCI:
                self._loci.popitem(last=False)
        self._loci.move_to_end(self.selected)
        return self._loci[self.selected]

    def reload(self) -> None:
        """Open the run again, after its folder was rewritten."""
        from thetascope.model.store.run import open_run

        self._row = None
        self._loci.clear()
        with param.parameterized.batch_call_watchers(self):
            self.run = open_run(self.run.folder)
            self._control()
            self.param.trigger("selected")
