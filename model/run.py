"""The public functions, and the `Run` that joins the stored table, the reads and the export."""

import os
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from thetascope.model.columns import take_rows
from thetascope.model.fdr import DEFAULT_EVENTS, Scope
from thetascope.model.settings import Settings
from thetascope.model.store.export import export_calls
from thetascope.model.store.schema import PUBLIC_COLUMNS
from thetascope.model.store.stored_run import StoredRun

if TYPE_CHECKING:
    import pandas as pd

File = str | os.PathLike[str]


class Run(StoredRun):
    """The calls of a run, as they were when it was opened, and its verdicts, as they are now."""

    @cached_property
    def calls(self) -> "pd.DataFrame":
        """One row per allele, in the order of calls.bcf."""
        return self.table.select(PUBLIC_COLUMNS).to_pandas()

    def accepted(
        self,
        fdr: float = 0.05,
        *,
        events: str | Iterable[str] = DEFAULT_EVENTS,
        local: bool = False,
        types: str | Iterable[str] = (),
        min_length: int | None = None,
        max_length: int | None = None,
    ) -> "pd.DataFrame":
        """The rows of `calls` that the model accepts at this FDR, before any verdict."""
        ranking = self.ranking(Scope.of(events, types, min_length, max_length))
        return self.frame(np.sort(ranking.accepted(fdr, local)))

    def evidence(self, index: int) -> "pd.DataFrame":
        """One row per fragment of the call with this index label, recomputed from the reads."""
        # Imported late, since filtering needs no numba.
        from thetascope.model.inspection.fragments import fragment_table
        from thetascope.model.pipeline.recompute import recompute_locus

        return fragment_table(recompute_locus(self, index))

    def export(
        self,
        path: str | Path,
        fdr: float = 0.05,
        *,
        events: str | Iterable[str] = DEFAULT_EVENTS,
        local: bool = False,
        types: str | Iterable[str] = (),
        min_length: int | None = None,
        max_length: int | None = None,
    ) -> None:
        """Write the accepted calls, as amended by the verdicts, to a .bcf, .vcf, .vcf.gz or .tsv file."""
        export_calls(self, path, fdr, local, Scope.of(events, types, min_length, max_length))

    def frame(self, rows: np.ndarray) -> "pd.DataFrame":
        """These rows of `calls`, in the order given, without converting the others."""
        return take_rows(self.table.select(PUBLIC_COLUMNS), rows).to_pandas().set_axis(rows)


def open_run(path: str | Path) -> Run:
    """Open the folder that `thetascope call` wrote. It may have been moved, and may be read-only."""
    return Run.open(path)


def call(
    *,
    reference: File,
    out: File,
    tumor: File | None = None,
    normal: File | None = None,
    candidates: File | Iterable[File] | None = None,
    discover: bool = False,
    purity: float | Literal["auto"] = 1.0,
    prior: str = "learned",
    preset: str = "wgs",
    regions: File | None = None,
    population_af: File | None = None,
    max_depth: int | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Run:
    """Call variants into the folder `out`, and open it. The arguments are those of `thetascope call`."""
    # Imported late, since opening a run needs no numba.
    from thetascope.model.pipeline.progress import progress_reporter
    from thetascope.model.pipeline.stages import run_stages

    lists = [candidates] if isinstance(candidates, str | os.PathLike) else list(candidates or ())
    is_bed_file = regions is not None and os.path.exists(os.path.expanduser(regions))  # noqa: PTH110, PTH111
    settings = Settings(
        reference=absolute(reference),
        tumor=absolute(tumor) if tumor else None,
        normal=absolute(normal) if normal else None,
        candidates=tuple(map(absolute, lists)),
        discover=discover,
        purity=purity,
        prior=prior,
        preset=preset,
        regions=None if regions is None else absolute(regions) if is_bed_file else str(regions),
        population_af=absolute(population_af) if population_af else None,
        max_depth=max_depth,
    )
    with progress_reporter(progress) as report:
        return open_run(run_stages(settings, absolute(out), threads, scheduler, report))


def absolute(path: File) -> str:
    """Links are not followed: an index may lie beside the link."""
    return str(Path(path).expanduser().absolute())
