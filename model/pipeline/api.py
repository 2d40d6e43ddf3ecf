"""`thetascope.call`."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from thetascope.model.pipeline.progress import progress_reporter
from thetascope.model.pipeline.stages import run_stages
from thetascope.model.settings import Settings
from thetascope.model.store.run import Run, open_run

File = str | os.PathLike[str]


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
