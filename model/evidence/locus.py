"""The evidence of every sample for one allele. Calling and reviewing both come through here."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch, fetch_padded
from thetascope.model.candidates.context import AlleleContext
from thetascope.model.evidence.bases import strand_noise, weigh_bases
from thetascope.model.evidence.competition import background_weights
from thetascope.model.evidence.fragment_noise import NOISE, FragmentNoise, indel_noise
from thetascope.model.evidence.fragments import SLACK, select_fragments
from thetascope.model.evidence.pair_hmm import forward
from thetascope.model.evidence.pairs import combine_mates
from thetascope.model.evidence.placement import place_reads
from thetascope.model.evidence.sampling import sampling_probability, uses_insert_size
from thetascope.model.evidence.site import build_site, can_share_haplotype, neighbourhood
from thetascope.model.evidence.weighing import weigh_fits
from thetascope.model.inputs.spans import Span
from thetascope.model.noise.sample_model import SampleModel
from thetascope.model.noise.substitutions import CONTEXT_BASES
from thetascope.model.reads.batch import LETTERS, ReadBatch, encode
from thetascope.model.reads.loading import SampleReads
from thetascope.model.reads.profile import LibraryProfile
from thetascope.model.settings import Preset

# Room on the haplotypes for the band, beyond the reads.
OVERHANG = 50


class SampleEvidence(NamedTuple):
    batch: ReadBatch
    fragments: Array
    sampled_out: int
    sampling_probability: float
    profile: LibraryProfile


class Locus(NamedTuple):
    allele: Allele
    rivals: tuple[Allele, ...]
    samples: dict[str, SampleEvidence]


class EvidenceCollector:
    def __init__(self, models: dict[str, SampleModel], preset: Preset, fetch: Fetch) -> None:
        self.models, self.preset, self.fetch = models, preset, fetch
        self.read_reach = max(model.profile.modelled_length for model in models.values()) + SLACK
        self.pair_reach = max(model.profile.longest_fragment for model in models.values()) + SLACK

    def spans(self, context: AlleleContext) -> list[Span]:
        """Where the reads lie that `collect` may use."""
        return neighbourhood(context, self.pair_reach)

    def collect(self, target: AlleleContext, rivals: Sequence[AlleleContext], reads: dict[str, SampleReads]) -> Locus:
        realigns = bool(rivals) or target.allele.type != "SNV"
        samples = self._realign(target, rivals, reads) if realigns else self._read_bases(target, reads)
        return Locus(target.allele, tuple(rival.allele for rival in rivals), samples)

    def _read_bases(self, target: AlleleContext, reads: dict[str, SampleReads]) -> dict[str, SampleEvidence]:
        position, flanked = target.allele.start, self._flanked(target.allele)
        alt, spans = LETTERS.index(target.allele.inserted), np.array([(position, position + 1)])
        samples = {}
        for sample, (batch, share) in reads.items():
            model = self.models[sample]
            fragments, kept = self._cap(select_fragments(batch, spans, position, position + 1, 0, False), batch)
            fragments = weigh_bases(fragments, batch, position, flanked, alt, model.substitutions.rates)
            samples[sample] = SampleEvidence(batch, fragments, left_out(fragments, kept * share), 1.0, model.profile)
        return samples

    def _realign(
        self, target: AlleleContext, rivals: Sequence[AlleleContext], reads: dict[str, SampleReads]
    ) -> dict[str, SampleEvidence]:
        amplified = self.preset.amplified
        by_pairs = {sample: uses_insert_size(target, self.models[sample].profile, amplified) for sample in reads}
        reach = self.pair_reach if any(by_pairs.values()) else self.read_reach
        site = build_site(target, rivals, reach + self.read_reach + OVERHANG, self.fetch)
        spans = np.array(neighbourhood(target, reach))
        samples, fits = {}, []
        for sample, (batch, share) in reads.items():
            profile, error_rates = self.models[sample].profile, self.models[sample].substitutions.rates.by_quality
            near = select_fragments(batch, spans, target.allele.start, target.zone_end, SLACK, by_pairs[sample])
            near, kept = self._cap(near, batch)
            placed = place_reads(near, batch, site, error_rates, profile.modelled_length)
            forward(placed[2], batch, site.sequences, error_rates)
            fragments, fit = combine_mates(near, batch, site, placed, profile.insert_density, by_pairs[sample])
            chance = sampling_probability(target, profile, amplified)
            samples[sample] = SampleEvidence(batch, fragments, left_out(fragments, kept * share), chance, profile)
            fits.append(fit.reshape(len(fragments), 1 + len(rivals), 2))

        wins_ties = np.array([False, *(rival.allele < target.allele for rival in rivals)])
        excludes_allele = np.array([False, *(not can_share_haplotype(target, rival) for rival in rivals)])
        sizes = np.array([len(fit) for fit in fits])
        weights, is_established = background_weights(np.concatenate(fits), sizes, wins_ties)
        for (sample, evidence), fit, own_weights in zip(samples.items(), fits, weights, strict=True):
            noise = np.array([self._noise(self.models[sample], target, rival) for rival in (None, *rivals)], NOISE)
            chance = evidence.sampling_probability
            weigh_fits(evidence.fragments, fit, own_weights, is_established, excludes_allele, noise, chance)
        return samples

    def _noise(self, model: SampleModel, target: AlleleContext, rival: AlleleContext | None) -> FragmentNoise:
        allele = target.allele
        if allele.type == "SNV":
            alt = LETTERS.index(allele.inserted)
            return FragmentNoise(*strand_noise(model.substitutions.rates, self._flanked(allele), alt))
        return indel_noise(model.stutter, target, rival)

    def _flanked(self, allele: Allele) -> Array:
        start, end = allele.start - CONTEXT_BASES, allele.start + CONTEXT_BASES + 1
        return encode(fetch_padded(self.fetch, allele.contig, start, end))

    def _cap(self, fragments: Array, batch: ReadBatch) -> tuple[Array, float]:
        """Keep the fragments whose names hash lowest, which has nothing to do with their allele."""
        if len(fragments) <= self.preset.max_depth:
            return fragments, 1.0
        hashes = batch.reads["name_hash"][fragments["first"]]
        lowest = np.argsort(hashes, kind="stable")[: self.preset.max_depth]
        return fragments[np.sort(lowest)], self.preset.max_depth / len(fragments)


def left_out(fragments: Array, share: float) -> int:
    return round(len(fragments) * (1 / share - 1))
