"""What is kept of a locus once its reads are put away: curves, artifact evidence and counts."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.context import AlleleContext
from thetascope.model.evidence.fragments import ALT, FORWARD_STRAND, FRAGMENT, REF, REVERSE_STRAND
from thetascope.model.evidence.locus import Locus
from thetascope.model.jit import kernel
from thetascope.model.likelihood.artifacts import weigh_artifacts
from thetascope.model.likelihood.curve import WIDTH, curve_of
from thetascope.model.noise.sample_model import SampleModel
from thetascope.model.settings import SAMPLES, Preset
from thetascope.model.vocabulary import ARTIFACT_CAUSES

NO_CURVE = np.full(WIDTH, np.nan, np.float32)
NO_FRAGMENTS = np.zeros(0, FRAGMENT)
USUAL_SITE_NOISE = 0.03
LOWEST_REPEAT_NOISE = 0.005
LONGEST_UNCLIPPED_INDEL = 10

ONE_SIDED_REASONS = {
    "forward_strand": "nearly all reads here are on one strand",
    "reverse_strand": "nearly all reads here are on one strand",
    "f1r2_orientation": "nearly all pairs here have one orientation, or none that is known",
    "f2r1_orientation": "nearly all pairs here have one orientation, or none that is known",
    "read_position": "nearly all reads end close to the allele",
    "clipping": "nearly all reads here are clipped",
    "paralog": "nearly all reads here have a low MAPQ",
    "shared_noise": "there are no reads here",
}


class LocusSummary(NamedTuple):
    """`curves` and `counts` are in the order of SAMPLES; the counts in that of the table's COUNTS."""

    curves: list[Array]
    artifact_evidence: Array
    counts: list[tuple[int, ...]]


def inapplicable_causes(context: AlleleContext, preset: Preset, sample_count: int) -> dict[str, str]:
    """The causes that make no sense for this allele or library, with the reason."""
    reasons = {}
    if context.allele.growth:
        reasons["clipping"] = "aligners clip the reads of a real indel too"
    if preset.amplified:
        reasons["read_position"] = "amplicon reads all start at the same places"
    elif abs(context.allele.growth) > LONGEST_UNCLIPPED_INDEL:
        reasons["read_position"] = "the reads of a long indel are aligned only up to it"
    if sample_count < len(SAMPLES) and not context.repeat_unit:
        reasons["shared_noise"] = "it takes both samples to see"
    return reasons


def summarize(locus: Locus, context: AlleleContext, models: dict[str, SampleModel], preset: Preset) -> LocusSummary:
    curves, counts, fragments = [], [], []
    for sample in SAMPLES:
        evidence = locus.samples.get(sample)
        fragments.append(evidence.fragments if evidence else NO_FRAGMENTS)
        curves.append(curve_of(fragments[-1]["log_ratio"], evidence.sampling_probability) if evidence else NO_CURVE)
        counts.append((*count_fragments(fragments[-1]), evidence.sampled_out if evidence else 0))
    skipped = inapplicable_causes(context, preset, len(locus.samples))
    noise = USUAL_SITE_NOISE
    if context.repeat_unit:
        slips = (model.stutter.rate(context, 0, context.allele.growth) for model in models.values())
        noise = max(LOWEST_REPEAT_NOISE, *slips)
    applicable = np.array([cause not in skipped for cause in ARTIFACT_CAUSES])
    return LocusSummary(curves, weigh_artifacts(fragments[0], fragments[1], applicable, noise), counts)


@kernel
def count_fragments(fragments: Array) -> tuple[int, ...]:
    ref = alt = ref_forward = ref_reverse = alt_forward = alt_reverse = 0
    for fragment in fragments:
        forward, reverse = fragment.strand & FORWARD_STRAND != 0, fragment.strand & REVERSE_STRAND != 0
        if fragment.support == REF:
            ref, ref_forward, ref_reverse = ref + 1, ref_forward + forward, ref_reverse + reverse
        elif fragment.support == ALT:
            alt, alt_forward, alt_reverse = alt + 1, alt_forward + forward, alt_reverse + reverse
    return len(fragments), ref, alt, ref_forward, ref_reverse, alt_forward, alt_reverse
