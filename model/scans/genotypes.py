"""SNVSniffer's model of one site. Equations are numbered as in Liu, Loewer, Aluru and Schmidt 2016."""

from itertools import combinations

import numpy as np
from scipy.stats import binom

from thetascope.model.arrays import Array

# Pairs of bases. The homozygous come first, so that the index of a base is also that of its homozygous genotype.
GENOTYPES = np.array([(base, base) for base in range(4)] + list(combinations(range(4), 2)))
COPIES = (GENOTYPES[:, :, None] == np.arange(4)).sum(axis=1)
"""By genotype and base."""

HETEROZYGOSITY = 1e-3  # θ
TRANSITION_RATIO = 2.0  # δ
TRANSITION = TRANSITION_RATIO * HETEROZYGOSITY / (1 + TRANSITION_RATIO)
TRANSVERSION = 0.5 * HETEROZYGOSITY / (1 + TRANSITION_RATIO)

# The paper gives no value for these.
REFERENCE_SHARE = 0.8  # φ
VARIANT_SHARE = 0.8  # ψ
SOMATIC_RATE = 0.01
ERROR_RATE = 0.01
RELAXED_LEVEL = 0.001

FALSE_POSITIVE, LOW_CONFIDENCE, HIGH_CONFIDENCE = range(3)


def error_weights(base_quality: Array, mapping_quality: Array) -> Array:
    """1 - ω of equation 5: the harmonic mean of the two error probabilities."""
    return 2 / (10.0 ** (base_quality / 10) + 10.0 ** (mapping_quality / 10))


def log_likelihoods(columns: Array, bases: Array, errors: Array, site_count: int) -> Array:
    """Equations 1, 2 and 4, by site and genotype. A miscall gives each other base alike."""
    result = np.zeros((site_count, len(GENOTYPES)))
    cells = 4 * columns.astype(np.int64) + bases
    for copies in range(3):
        chance = copies / 2 * (1 - errors) + (1 - copies / 2) * errors / 3
        result += np.bincount(cells, np.log(chance), 4 * site_count).reshape(-1, 4) @ (copies == COPIES).T
    return result


def log_priors() -> Array:
    """Equation 7, by reference base and genotype."""
    homozygous = GENOTYPES[:, 0] == GENOTYPES[:, 1]
    priors = np.where(COPIES.T == 1, HETEROZYGOSITY, np.where(homozygous, HETEROZYGOSITY / 2, HETEROZYGOSITY**2))
    return log_with_rest_on_diagonal(priors)


def log_tumor_priors() -> Array:
    """By the normal's genotype and the tumor's: SOMATIC_RATE for each allele that changes."""
    changes = 2 - np.minimum(COPIES[:, None], COPIES[None]).sum(axis=2)
    return log_with_rest_on_diagonal(SOMATIC_RATE**changes)


def log_with_rest_on_diagonal(priors: Array) -> Array:
    np.fill_diagonal(priors, 0)
    np.fill_diagonal(priors, 1 - priors.sum(axis=1))
    return np.log(priors)


def best_genotypes(likelihoods: Array, reference: Array) -> Array:
    """Equation 6."""
    return np.argmax(likelihoods + log_priors()[reference], axis=1)


def best_joint_genotypes(normal: Array, tumor: Array, reference: Array) -> tuple[Array, Array]:
    """Equation 15: the normal's genotypes and the tumor's."""
    joint = (normal + log_priors()[reference])[:, :, None] + tumor[:, None, :] + log_tumor_priors()
    return np.divmod(joint.reshape(len(reference), len(GENOTYPES) ** 2).argmax(axis=1), len(GENOTYPES))


def confidence_scores(counts: Array, genotypes: Array, reference: Array) -> Array:
    """VCOS, equations 8 and 9: the mean surprise of the bases that belong to the genotype."""
    # With the bases in the order ACGT, a transition is two steps away.
    substitution = np.array([1 - HETEROZYGOSITY, TRANSVERSION, TRANSITION, TRANSVERSION])
    surprise = -np.log(substitution[(np.arange(4) - reference[:, None].astype(int)) % 4])
    own = counts * (COPIES[genotypes] > 0)
    return (own * surprise).sum(axis=1) / np.maximum(own.sum(axis=1), 1)


def confidence_classes(counts: Array, genotypes: Array, reference: Array) -> Array:
    """Equations 10 and 11. The homozygous reference counts as FALSE_POSITIVE: it holds no variant."""
    same = -np.log(1 - HETEROZYGOSITY)
    changed = -np.log(TRANSITION * TRANSVERSION) / 2
    has_reference = COPIES[genotypes, reference] > 0
    high = np.where(has_reference, (same - np.log(TRANSITION)) / 2, -np.log(TRANSITION))
    variant_share = np.where(has_reference, 1 - REFERENCE_SHARE, VARIANT_SHARE)
    low = variant_share * changed + (1 - variant_share) * same
    # An even split of a transition lies exactly on the upper threshold, and rounding must not decide.
    scores = confidence_scores(counts, genotypes, reference) + 1e-9
    return (scores >= low).astype(int) + (scores >= high)


def relaxed_classes(counts: Array, genotypes: Array, reference: Array) -> Array:
    """As `confidence_classes`, but more variant bases than errors explain at this depth give low confidence."""
    variant = (counts * (COPIES[genotypes] > 0) * (np.arange(4) != reference[:, None])).sum(axis=1)
    enough = binom.sf(variant - 1, counts.sum(axis=1), ERROR_RATE) < RELAXED_LEVEL
    return np.maximum(confidence_classes(counts, genotypes, reference), enough * LOW_CONFIDENCE)


def call_sample(likelihoods: Array, counts: Array, reference: Array) -> tuple[Array, Array]:
    """The genotypes, and their confidence classes."""
    genotypes = best_genotypes(likelihoods, reference)
    return genotypes, confidence_classes(counts, genotypes, reference)


def call_pair(
    likelihoods: dict[str, Array], counts: dict[str, Array], reference: Array
) -> dict[str, tuple[Array, Array]]:
    """By sample, the genotypes and classes after subtraction, joint analysis and post-processing."""
    alone = {sample: call_sample(likelihoods[sample], counts[sample], reference) for sample in counts}
    subtracted = (alone["normal"][0] == reference) & (alone["tumor"][1] == HIGH_CONFIDENCE)
    joint = best_joint_genotypes(likelihoods["normal"], likelihoods["tumor"], reference)
    calls = {}
    for sample, genotypes in zip(("normal", "tumor"), joint, strict=True):
        separate = alone[sample][0]
        confident = confidence_classes(counts[sample], genotypes, reference) == HIGH_CONFIDENCE
        final = np.where(subtracted | (genotypes == separate), separate, np.where(confident, genotypes, reference))
        calls[sample] = final, relaxed_classes(counts[sample], final, reference)
    return calls
