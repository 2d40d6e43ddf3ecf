"""The public functions, and the `Run` that joins the stored table, the reads and the export."""

import os
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from thetascope.model.columns import take_rows
from thetascope.model.fdr import Scope
from thetascope.model.scenario.built_in import built_in_scenario
from thetascope.model.settings import Settings
from thetascope.model.store.export import export_calls
from thetascope.model.store.stored_run import StoredRun

if TYPE_CHECKING:
    import pandas as pd

File = str | os.PathLike[str]


class Run(StoredRun):
    """The calls of a run, as they were when it was opened, and its verdicts, as they are now."""

    @cached_property
    def calls(self) -> "pd.DataFrame":
        """One row per allele, in the order of calls.bcf."""
        return self.public_table.to_pandas()

    def accepted(
        self,
        fdr: float = 0.05,
        *,
        events: str | Iterable[str] | None = None,
        local: bool = False,
        types: str | Iterable[str] = (),
        min_length: int | None = None,
        max_length: int | None = None,
        min_probability: float | None = None,
    ) -> "pd.DataFrame":
        """The rows of `calls` that the model accepts at this FDR, before any verdict. By default, as somatic.

        A junction is one call, so its second mate is not among them.
        """
        ranking = self.ranking(Scope.of(self.scenario, events, types, min_length, max_length, min_probability))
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
        events: str | Iterable[str] | None = None,
        local: bool = False,
        types: str | Iterable[str] = (),
        min_length: int | None = None,
        max_length: int | None = None,
        min_probability: float | None = None,
    ) -> None:
        """Write the accepted calls, as amended by the verdicts, to a .bcf, .vcf, .vcf.gz or .tsv file."""
        scope = Scope.of(self.scenario, events, types, min_length, max_length, min_probability)
        export_calls(self, path, fdr, local, scope)

    def frame(self, rows: np.ndarray) -> "pd.DataFrame":
        """These rows of `calls`, in the order given, without converting the others."""
        return take_rows(self.public_table, rows).to_pandas().set_axis(rows)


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
    hotspots: File | None = None,
    panel_of_normals: File | None = None,
    max_depth: int | None = None,
    tumor_in_normal: float | Literal["auto"] = "auto",
    contamination: float | Literal["auto"] = "auto",
    tumor_sample: str | None = None,
    normal_sample: str | None = None,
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
    reads = {"tumor": tumor, "normal": normal}
    chosen = {"tumor": tumor_sample, "normal": normal_sample}
    settings = Settings(
        reference=absolute(reference),
        alignments={sample: absolute(path) for sample, path in reads.items() if path},
        candidates=tuple(map(absolute, lists)),
        discover=discover,
        purity=purity,
        prior=prior,
        preset=preset,
        regions=None if regions is None else absolute(regions) if is_bed_file else str(regions),
        population_af=absolute(population_af) if population_af else None,
        hotspots=absolute(hotspots) if hotspots else None,
        panel_of_normals=absolute(panel_of_normals) if panel_of_normals else None,
        max_depth=max_depth,
        tumor_in_normal=tumor_in_normal,
        contamination=contamination,
        chosen_samples={sample: name for sample, name in chosen.items() if name is not None},
    )
    # An estimate replaces the purity once the reads are weighed.
    scenario = built_in_scenario(settings.alignments, 1.0 if purity == "auto" else float(purity))
    with progress_reporter(progress) as report:
        return open_run(run_stages(settings, scenario, absolute(out), threads, scheduler, report))


def absolute(path: File) -> str:
    """Links are not followed: an index may lie beside the link."""
    return str(Path(path).expanduser().absolute())
