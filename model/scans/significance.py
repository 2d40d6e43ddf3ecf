"""Fisher's exact test on read counts."""

import numpy as np
from scipy.special import gammaln

from thetascope.model.arrays import Array
from thetascope.model.scans.finding import SampleFinding, status_of
from thetascope.model.scans.genotypes import ERROR_RATE


def fisher_phred(variant: int, plain: int, control_variant: int, control_plain: int) -> float:
    """-10 log10 of the one-sided p-value that the variant's share is no higher than in the control.

    scipy's own test underflows on deep data, and is a hundred times slower on one small table.
    """
    variants = variant + control_variant
    plains = plain + control_plain
    drawn = variant + plain
    tail = np.arange(variant, min(variants, drawn) + 1)
    log_tables = np.logaddexp.reduce(log_choose(variants, tail) + log_choose(plains, drawn - tail))
    return max(0.0, float(log_choose(variants + plains, drawn) - log_tables) * 10 / np.log(10))


def log_choose(total: int, chosen: Array | int) -> Array:
    return gammaln(total + 1) - gammaln(chosen + 1) - gammaln(total - chosen + 1)


def excess_phred(variant: int, plain: int) -> float:
    """Against a control of the same depth that holds only the expected errors."""
    expected = round((variant + plain) * ERROR_RATE)
    return fisher_phred(variant, plain, expected, variant + plain - expected)


def quality_of(samples: dict[str, SampleFinding]) -> float:
    """A somatic allele is tested against the normal, any other against errors."""
    counts = {name: (sample.alt, sample.depth - sample.alt) for name, sample in samples.items()}
    if status_of(samples) == "Somatic":
        return fisher_phred(*counts["tumor"], *counts["normal"])
    return max(excess_phred(*pair) for pair in counts.values())
