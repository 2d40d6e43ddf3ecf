"""The error categories of Hofmann et al. 2017 that aligned reads can show."""

from collections.abc import Mapping, Sequence

from thetascope.model.candidates.allele import Allele
from thetascope.model.evaluation.sites import GOOD_MAPQ, LEAST_SHARE, Site, inspect_sites
from thetascope.model.inputs.reference import Reference
from thetascope.model.reads.alignments import AlignmentFile
from thetascope.model.store.stored_run import StoredRun

LOW_COVERAGE, HIGH_COVERAGE = 25, 200
MOST_NEARBY_SNVS = 4

CATEGORIES = {
    "low_coverage": "Low coverage",
    "high_coverage": "High coverage",
    "low_quality": "Low mapping quality",
    "variable_region": "Variable region",
    "low_support": "Low support",
    "in_normal": "In normal",
    "sequencing_error_in_normal": "Sequencing error in normal",
    "low_quality_in_normal": "Low mapping quality in normal",
    "low_coverage_in_normal": "Low coverage in normal",
    "other": "Other",
}


def categories_of(tumor: Site, normal: Site | None, missed: bool) -> list[str]:
    """A variant can fall into several; "other" stands alone."""
    holds = {
        "low_coverage": tumor.depth < LOW_COVERAGE,
        "high_coverage": tumor.depth > HIGH_COVERAGE,
        "low_quality": tumor.support > 0 and tumor.best_mapq < GOOD_MAPQ,
        "variable_region": tumor.nearby_indels > 0 or tumor.nearby_snvs > MOST_NEARBY_SNVS,
        "low_support": missed and tumor.depth >= LOW_COVERAGE and tumor.support < 2,
    }
    if normal:
        germline = normal.support >= max(2, LEAST_SHARE * normal.depth)
        holds |= {
            "in_normal": germline,
            "sequencing_error_in_normal": missed and normal.support > 0 and not germline,
            "low_quality_in_normal": normal.depth >= LOW_COVERAGE > normal.well_mapped_depth,
            "low_coverage_in_normal": normal.depth < LOW_COVERAGE,
        }
    return [category for category, applies in holds.items() if applies] or ["other"]


class Reads:
    """A pair's reads, looked at once per allele. With one sample, that one takes the tumor's part."""

    def __init__(self, reference: str, alignments: Mapping[str, str], keep_duplicates: bool = False) -> None:
        self._reference, self._keep_duplicates = reference, keep_duplicates
        self._paths = [alignments[sample] for sample in ("tumor", "normal") if sample in alignments]
        self._sites: list[dict[Allele, Site]] = [{} for _ in self._paths]

    def depths(self, alleles: Sequence[Allele]) -> list[int]:
        return [site.depth for site in self._inspect(0, alleles)]

    def categories(self, alleles: Sequence[Allele], missed: bool) -> list[list[str]]:
        normals = self._inspect(1, alleles) if len(self._paths) == 2 else [None] * len(alleles)
        return [categories_of(*pair, missed) for pair in zip(self._inspect(0, alleles), normals, strict=True)]

    def _inspect(self, sample: int, alleles: Sequence[Allele]) -> list[Site]:
        known = self._sites[sample]
        if new := [allele for allele in alleles if allele not in known]:
            with (
                Reference(self._reference) as reference,
                AlignmentFile(self._paths[sample], reference, self._keep_duplicates) as file,
            ):
                known.update(zip(new, inspect_sites(file, new), strict=True))
        return [known[allele] for allele in alleles]


def reads_of(run: StoredRun) -> Reads | None:
    """None if the reads or the reference are gone."""
    settings = run.manifest.settings
    return None if run.missing_inputs() else Reads(settings.reference, settings.alignments, settings.library.amplified)
