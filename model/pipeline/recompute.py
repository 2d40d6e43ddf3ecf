"""Collects a stored call's evidence again, with the code and the error rates that made the call."""

import threading
from collections.abc import Sequence
from weakref import WeakKeyDictionary

from thetascope.model.candidates.context import context_of
from thetascope.model.errors import InputError
from thetascope.model.evidence.junction_locus import JunctionCollector
from thetascope.model.evidence.locus import EvidenceCollector, Locus, SampleReads
from thetascope.model.inputs.spans import Span
from thetascope.model.noise.sample_model import models_from_json
from thetascope.model.pipeline.rows import Recipe
from thetascope.model.pipeline.sources import Sources, without_contig_notices
from thetascope.model.store.stored_run import StoredRun

_lock = threading.Lock()
_opened: WeakKeyDictionary[StoredRun, tuple[Sources, EvidenceCollector]] = WeakKeyDictionary()


def open_sources(run: StoredRun) -> tuple[Sources, EvidenceCollector]:
    settings = run.manifest.settings
    for role, path in run.missing_inputs().items():
        raise InputError(f"{path} (the {role}) is gone or has changed. Relink the run to the file that was called.")
    if run not in _opened or _opened[run][0].settings != settings:
        with without_contig_notices():
            sources = Sources(settings)
        models = models_from_json(run.manifest.learned)
        _opened[run] = sources, EvidenceCollector(models, settings.library, sources.reference.fetch)
    return _opened[run]


def recompute_locus(run: StoredRun, index: int) -> Locus:
    row = run.row(index)
    if row["unscored"]:
        raise InputError(f"{row['contig']}:{row['pos']} was not scored ({row['unscored']}), so it has no evidence.")
    recipe = Recipe.from_json(row["contig"], row["locus"])
    with _lock:
        sources, collector = open_sources(run)

        def load(contig: str, spans: Sequence[Span]) -> dict[str, SampleReads]:
            files = zip(sources.alignments.items(), recipe.shares, strict=True)
            return {sample: SampleReads(file.load(contig, spans, share), share) for (sample, file), share in files}

        if recipe.junction:
            joined = JunctionCollector(recipe.junction, collector)
            return joined.collect(joined.staged([load(contig, [span]) for contig, span in joined.places()]))
        target, *rivals = (context_of(allele, collector.fetch) for allele in (recipe.allele, *recipe.rivals))
        reads = load(row["contig"], collector.spans(target))
    return collector.collect(target, rivals, reads)
