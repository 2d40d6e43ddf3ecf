"""The heterozygous SNPs of a tumor with given copy numbers."""

import numpy as np

from tests.posterior.made_up import calls_of
from thetascope.model.imbalance.balance import FEWEST_FRAGMENTS, Balance, Snps, Vouching
from thetascope.model.imbalance.segments import segments_of
from thetascope.model.inputs.spans import CONTIG_SPAN

ANEUPLOID = [(1, 1), (1, 0), (1, 1), (2, 1), (2, 0), (1, 1), (1, 0), (3, 1), (1, 1), (2, 1)]
DOUBLED = [(2, 2), (2, 1), (2, 0), (2, 2), (3, 2), (2, 1), (3, 0), (2, 2), (2, 1), (2, 0)]
SPACING = 10_000


def snps_of(karyotypes, purity, count=80, depth=100, has_normal=True, contig_span=CONTIG_SPAN, scatter=0.0):
    """So many for each karyotype, which begins a contig of its own unless the span says otherwise."""
    rng = np.random.default_rng(0)
    copies = rng.permuted(np.repeat(karyotypes, count, axis=0), axis=1) * purity + 1 - purity
    places = np.add.outer(np.arange(len(karyotypes)) * contig_span, np.arange(1, count + 1) * SPACING).ravel()
    depths = rng.poisson(depth * copies.mean(axis=1))
    alts = rng.binomial(depths, copies[:, 0] / copies.sum(axis=1) + rng.normal(0, scatter, len(depths)))
    in_normal = rng.poisson(depth, len(depths)) * (1.0 if has_normal else np.nan)
    snps = Snps(places, calls_of(list(zip(alts, depths, strict=True))).curves[:, 0], depths.astype(float), in_normal)
    is_seen = has_normal | (np.minimum(alts, depths - alts) >= FEWEST_FRAGMENTS)
    return Snps(*(column[is_seen] for column in snps))


def balance_for(snps):
    return Balance.fitted(snps, Vouching(by_normal=not np.isnan(snps.normal_depths).any(), by_population=True))


def segments_for(snps):
    return segments_of(snps, balance_for(snps))
