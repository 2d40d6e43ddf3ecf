"""What a scan reports about one allele."""

from typing import NamedTuple

from thetascope.model.candidates.allele import Allele

# Table 8 of Liu et al. 2016: [copies of the allele in the normal][copies in the tumor].
PAIR_STATUS = (
    ("Wild", "Somatic", "Somatic"),
    ("LOH", "Germline", "LOH"),
    ("Unknown", "Unknown", "Germline"),
)


class SampleFinding(NamedTuple):
    depth: int
    ref: int
    alt: int
    copies: int
    """Of this allele. A method that does not genotype gives 1 where it calls the allele."""
    genotype: str = "./."
    score: float | None = None


class Finding(NamedTuple):
    allele: Allele
    quality: float
    samples: dict[str, SampleFinding]
    confidence: str = ""

    @property
    def status(self) -> str:
        return status_of(self.samples)


def status_of(samples: dict[str, SampleFinding]) -> str:
    """Somatic, LOH, Germline or Unknown for a pair; empty for one sample."""
    if len(samples) < 2:
        return ""
    if not all(sample.depth for sample in samples.values()):
        return "Unknown"
    return PAIR_STATUS[samples["normal"].copies][samples["tumor"].copies]
