"""Which normals some runs hold, each counted once."""

import logging
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from thetascope.model.errors import InputError
from thetascope.model.scenario.parts import Sample
from thetascope.model.store.stored_run import StoredRun

logger = logging.getLogger(__name__)


class Normal(NamedTuple):
    run: StoredRun
    sample: Sample
    donor: int
    """The same number wherever the same reads were called, as with two tumors or over two sets of regions."""


def normals_of(runs: Sequence[StoredRun]) -> list[Normal]:
    normals = []
    first_seen: dict[Hashable, Normal] = {}
    for run in runs:
        check_run(run, runs[0])
        for sample in run.scenario.normals:
            reads = identity_of_reads(run, sample)
            if earlier := first_seen.get(reads):
                logger.warning("%s has the same normal as %s. It counts once.", run.folder, earlier.run.folder)
            normals.append(Normal(run, sample, earlier.donor if earlier else len(first_seen)))
            first_seen.setdefault(reads, normals[-1])
    return normals


def check_run(run: StoredRun, first: StoredRun) -> None:
    if not run.scenario.normals:
        raise InputError(f"{run.folder} has no normal. Give only runs that were called with --normal.")
    if list(run.manifest.contigs.items()) != list(first.manifest.contigs.items()):
        raise other_reference(run, first, "their contigs differ")


def other_reference(run: StoredRun, other: StoredRun, sign: str) -> InputError:
    return InputError(
        f"{run.folder} was called on another reference than {other.folder}: {sign}. Give runs of one reference."
    )


def identity_of_reads(run: StoredRun, sample: Sample) -> Hashable:
    """A file is known by its size, as after a move. The names of its samples tell apart two of one size."""
    manifest = run.manifest
    file = manifest.input_sizes.get(sample.name, manifest.settings.alignments[sample.name])
    names = tuple(manifest.sample_names.get(sample.name, ()))
    return file, manifest.settings.chosen_samples.get(sample.name) or ",".join(names)
