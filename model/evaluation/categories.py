"""The error categories of Hofmann et al. 2017 that aligned reads can show."""

from collections.abc import Mapping, Sequence

from thetascope.model.candidates.allele import Allele
from thetascope.model.evaluation.sites import GOOD_MAPQ, LEAST_SHARE, SiteCounts, inspect_sites
from thetascope.model.inputs.reference import Reference
from thetascope.model.reads.alignments import AlignmentFile
from thetascope.model.scenario.parts import Sample
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.store.stored_run import StoredRun

LOW_COVERAGE = 25
HIGH_COVERAGE = 200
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


def categories_of(lead: SiteCounts, normal: SiteCounts | None, missed: bool) -> list[str]:
    """A variant can fall into several; "other" stands alone."""
    holds = {
        "low_coverage": lead.depth < LOW_COVERAGE,
        "high_coverage": lead.depth > HIGH_COVERAGE,
        "low_quality": lead.support > 0 and lead.best_mapq < GOOD_MAPQ,
        "variable_region": lead.nearby_indels > 0 or lead.nearby_snvs > MOST_NEARBY_SNVS,
        "low_support": missed and lead.depth >= LOW_COVERAGE and lead.support < 2,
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


class SampleSites:
    """One sample's reads, looked at once per allele."""

    def __init__(self, reference: str, path: str, keep_duplicates: bool, chosen_sample: str | None) -> None:
        self._reference = reference
        self._path = path
        self._keep_duplicates = keep_duplicates
        self._chosen_sample = chosen_sample
        self._known: dict[Allele, SiteCounts] = {}

    def at(self, alleles: Sequence[Allele]) -> list[SiteCounts]:
        if new := [allele for allele in alleles if allele not in self._known]:
            with (
                Reference(self._reference) as reference,
                AlignmentFile(self._path, reference, self._keep_duplicates, self._chosen_sample) as file,
            ):
                self._known.update(zip(new, inspect_sites(file, new), strict=True))
        return [self._known[allele] for allele in alleles]


class Reads:
    """The reads of a scenario's lead sample and, if that is a tumor, of its first normal."""

    def __init__(
        self,
        scenario: Scenario,
        reference: str,
        alignments: Mapping[str, str],
        keep_duplicates: bool = False,
        chosen_samples: Mapping[str, str] | None = None,
    ) -> None:
        def sites_of(sample: Sample) -> SampleSites:
            chosen = (chosen_samples or {}).get(sample.name)
            return SampleSites(reference, alignments[sample.name], keep_duplicates, chosen)

        is_paired = scenario.tumors and scenario.normals
        self._lead = sites_of(scenario.lead)
        self._normal = sites_of(scenario.normals[0]) if is_paired else None

    def depths(self, alleles: Sequence[Allele]) -> list[int]:
        return [site.depth for site in self._lead.at(alleles)]

    def categories(self, alleles: Sequence[Allele], missed: bool) -> list[list[str]]:
        leads = self._lead.at(alleles)
        normals = self._normal.at(alleles) if self._normal else [None] * len(alleles)
        return [categories_of(lead, normal, missed) for lead, normal in zip(leads, normals, strict=True)]


def reads_of(run: StoredRun) -> Reads | None:
    """None if the reads or the reference are gone."""
    if run.missing_inputs():
        return None
    settings = run.manifest.settings
    return Reads(
        run.scenario, settings.reference, settings.alignments, settings.library.amplified, settings.chosen_samples
    )
