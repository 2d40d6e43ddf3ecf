"""The evidence of every sample for one allele. Calling and reviewing both come through here."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.candidates.allele import Allele, Fetch, fetch_padded
from thetascope.model.candidates.context import AlleleContext
from thetascope.model.evidence.bases import weigh_bases
from thetascope.model.evidence.competition import background_weights
from thetascope.model.evidence.counting_point import is_counted_at_end
from thetascope.model.evidence.divergence import mark_divergent
from thetascope.model.evidence.folds import mark_folds
from thetascope.model.evidence.fragment_noise import NOISE, indel_noise, snv_noise
from thetascope.model.evidence.molecules import drop_copies
from thetascope.model.evidence.pair_hmm import forward
from thetascope.model.evidence.pairs import combine_mates
from thetascope.model.evidence.placement import place_reads
from thetascope.model.evidence.sampling import sampling_probability, uses_insert_size
from thetascope.model.evidence.selection import SLACK, select_fragments
from thetascope.model.evidence.site import Site, build_site, by_background, can_share_haplotype, neighbourhood
from thetascope.model.evidence.stage import Stage, is_rearranged
from thetascope.model.evidence.surroundings import surroundings_of
from thetascope.model.evidence.turning import mark_possible_hairpins, reaching_out, turn_reads
from thetascope.model.evidence.weighing import weigh_fits
from thetascope.model.inputs.spans import Span
from thetascope.model.noise.contexts import CONTEXT_BASES
from thetascope.model.noise.sample_model import SampleModel, longest_fragment_of
from thetascope.model.reads.batch import LETTERS, ReadBatch, encode
from thetascope.model.reads.loading import SampleReads
from thetascope.model.reads.profile import LibraryProfile
from thetascope.model.reads.walk import UNAVAILABLE_MAPQ
from thetascope.model.settings import Preset

OVERHANG = 50
"""Bases of haplotype beyond the farthest read: room for Myers' search, which looks 40 further, and for the band."""
SURE_MAPQ_AT_JUNCTION = 30
"""Aligners give less to a read that is split or whose mate lies astray, however unique: BWA gives 25 to 37 where it
gives others 60. So at a junction, only a really doubtful place is a sign of a paralog."""


class SampleEvidence(NamedTuple):
    batch: ReadBatch
    fragments: Array
    """[fragment] of FRAGMENT"""
    sampled_out: int
    """About how many more fragments there would be without the limits on depth."""
    sampling_probability: float
    profile: LibraryProfile
    sure_mapq: int = UNAVAILABLE_MAPQ
    """A higher MAPQ does not set a fragment above others."""


class Locus(NamedTuple):
    allele: Allele
    rivals: tuple[Allele, ...]
    samples: dict[str, SampleEvidence]
    stage: Stage | None = None
    """Of a junction. The allele and the reads then lie on it, and not on the reference."""


class EvidenceCollector:
    def __init__(self, models: dict[str, SampleModel], preset: Preset, fetch: Fetch) -> None:
        self.models = models
        self.preset = preset
        self.fetch = fetch
        self.read_reach = max(model.profile.modelled_length for model in models.values()) + SLACK
        self.pair_reach = longest_fragment_of(models) + SLACK

    def spans(self, context: AlleleContext) -> list[Span]:
        """Where the reads lie that `collect` may use."""
        return neighbourhood(context, self.pair_reach)

    def collect(self, target: AlleleContext, rivals: Sequence[AlleleContext], reads: dict[str, SampleReads]) -> Locus:
        if rivals or target.allele.type != "SNV":
            samples = self._realign(target, rivals, reads)
        else:
            samples = self._read_bases(target.allele, reads)
        self._mark_suspects(target, samples)
        return Locus(target.allele, tuple(rival.allele for rival in rivals), samples)

    def _read_bases(self, snv: Allele, reads: dict[str, SampleReads]) -> dict[str, SampleEvidence]:
        flanked = self._flanked(snv)
        alt = LETTERS.index(snv.inserted)
        spans = np.array([(snv.start, snv.end)])
        slack = 0
        whole_pairs = False
        samples = {}
        for sample, (batch, loaded_share) in reads.items():
            model = self.models[sample]
            near = select_fragments(batch, spans, snv.start, snv.end, slack, whole_pairs)
            near, kept_share = self._observations(near, batch, model.profile)
            fragments = weigh_bases(near, batch, snv.start, flanked, alt, model.substitutions.rates)
            sampled_out = left_out(fragments, kept_share * loaded_share)
            samples[sample] = SampleEvidence(
                batch, fragments, sampled_out, sampling_probability=1.0, profile=model.profile
            )
        return samples

    def _realign(
        self, target: AlleleContext, rivals: Sequence[AlleleContext], reads: dict[str, SampleReads]
    ) -> dict[str, SampleEvidence]:
        profiles = [self.models[sample].profile for sample in reads]
        needs_pairs = any(uses_insert_size(target, profile, self.preset.amplified) for profile in profiles)
        reach = self.pair_reach if needs_pairs else self.read_reach
        counts_at_end = is_counted_at_end(target, [each.batch for each in reads.values()], self.read_reach)
        site = build_site(target, rivals, reach + self.read_reach + OVERHANG, self.fetch, counts_at_end)
        spans = np.array(neighbourhood(target, reach))
        samples = {}
        fits = {}
        for sample, own_reads in reads.items():
            samples[sample], fits[sample] = self._fit_haplotypes(self.models[sample], own_reads, target, site, spans)
        self._weigh(target, rivals, samples, fits)
        return samples

    def _fit_haplotypes(
        self, model: SampleModel, reads: SampleReads, target: AlleleContext, site: Site, spans: Array
    ) -> tuple[SampleEvidence, Array]:
        """One sample's evidence, yet to be weighed, and its log likelihoods [fragment, background, WITHOUT or WITH]."""
        batch = reads.batch
        profile = model.profile
        if target.allele.inverted:
            batch = turn_reads(batch, target.allele, profile.longest_fragment, self.fetch)
        error_rates = model.substitutions.rates.by_quality
        whole_pairs = uses_insert_size(target, profile, self.preset.amplified)

        near = select_fragments(batch, spans, target.allele.start, target.zone_end, SLACK, whole_pairs)
        if target.allele.inverted:
            near = reaching_out(near, batch, target.allele)
        near, kept_share = self._observations(near, batch, model.profile)
        placed = place_reads(near, batch, site, error_rates, profile.modelled_length)
        forward(placed.tasks, batch, site.sequences, error_rates)
        fragments, fits = combine_mates(near, batch, site, placed, profile.insert_density, whole_pairs)

        sampled_out = left_out(fragments, kept_share * reads.share)
        sampling = sampling_probability(target, profile, self.preset.amplified)
        sure_mapq = SURE_MAPQ_AT_JUNCTION if is_rearranged(target.allele) else UNAVAILABLE_MAPQ
        return SampleEvidence(batch, fragments, sampled_out, sampling, profile, sure_mapq), by_background(fits)

    def _weigh(
        self,
        target: AlleleContext,
        rivals: Sequence[AlleleContext],
        samples: dict[str, SampleEvidence],
        fits: dict[str, Array],
    ) -> None:
        """Let the rivals claim their fragments in all samples, and then fill in each fragment's likelihoods."""
        # Both are [background], and the first background is no rival. Of two alleles, exactly one wins their ties.
        wins_ties = np.array([False, *(rival.allele < target.allele for rival in rivals)])
        excludes_allele = np.array([False, *(not can_share_haplotype(target, rival) for rival in rivals)])

        all_fits = np.concatenate([fits[sample] for sample in samples])
        sample_sizes = np.array([len(fits[sample]) for sample in samples])
        weights, is_established = background_weights(all_fits, sample_sizes, wins_ties)
        for number, (sample, evidence) in enumerate(samples.items()):
            weigh_fits(
                evidence.fragments,
                fits[sample],
                weights[number],
                is_established,
                excludes_allele,
                self._noise(self.models[sample], target, rivals),
                evidence.sampling_probability,
            )

    def _mark_suspects(self, target: AlleleContext, samples: dict[str, SampleEvidence]) -> None:
        """Mark the fragments that may be wrong as a whole."""
        around = surroundings_of(target, self.fetch)
        with_error_rates = []
        for sample, evidence in samples.items():
            if target.allele.inverted:
                mark_possible_hairpins(evidence.fragments, evidence.batch, target.allele)
            else:
                mark_folds(evidence.fragments, evidence.batch, around)
            error_rates = self.models[sample].substitutions.rates.by_quality
            with_error_rates.append((evidence.fragments, evidence.batch, error_rates))
        mark_divergent(with_error_rates, around)

    def _noise(self, model: SampleModel, target: AlleleContext, rivals: Sequence[AlleleContext]) -> Array:
        """[background] of NOISE"""
        allele = target.allele
        backgrounds = (None, *rivals)
        if allele.type == "SNV":
            noise = snv_noise(model.substitutions.rates, self._flanked(allele), LETTERS.index(allele.inserted))
            return np.array([noise] * len(backgrounds), NOISE)
        return np.array([indel_noise(model.stutter, target, rival) for rival in backgrounds], NOISE)

    def _flanked(self, snv: Allele) -> Array:
        return encode(fetch_padded(self.fetch, snv.contig, snv.start - CONTEXT_BASES, snv.end + CONTEXT_BASES))

    def _observations(self, fragments: Array, batch: ReadBatch, profile: LibraryProfile) -> tuple[Array, float]:
        """One fragment for each molecule, up to the cap on depth, and the share of the molecules that the cap leaves.

        It leaves those whose names hash lowest, which has nothing to do with their allele.
        """
        if not self.preset.amplified:
            fragments = drop_copies(fragments, batch, profile.insert_density, profile.read_length)
        max_depth = self.preset.max_depth
        if len(fragments) <= max_depth:
            return fragments, 1.0
        hashes = batch.reads["name_hash"][fragments["first"]]
        lowest = np.argsort(hashes, kind="stable")[:max_depth]
        return fragments[np.sort(lowest)], max_depth / len(fragments)


def left_out(fragments: Array, share: float) -> int:
    """How many more there were, if these are that share of all."""
    return round(len(fragments) * (1 / share - 1))
