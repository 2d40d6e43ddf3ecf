"""Signs that the reads are not what the model takes them for."""

from collections import Counter
from collections.abc import Mapping
from itertools import product

import numpy as np
import pyarrow as pa

from thetascope.model.atomic import same_file
from thetascope.model.columns import numbers
from thetascope.model.noise.sample_model import SampleModel
from thetascope.model.pipeline.rows import is_scored
from thetascope.model.posterior.classes import SNV_CLASSES
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.settings import Settings

LONG_READ = 600
TELLING_DEPTH = 12
FEWEST_SITES = 10

TUMOR_ONLY = (
    "There is no normal, so somatic and germline variants differ only in their frequency. A clonal somatic variant in "
    "a pure tumor looks germline, and a rare germline variant can look somatic: do not rely on the FDR."
)


def notices_on_inputs(settings: Settings, scenario: Scenario, models: Mapping[str, SampleModel]) -> list[str]:
    notices = []
    if not scenario.normals:
        notices.append(TUMOR_ONLY + ("" if settings.population_af else " --population-af helps."))
    for sample, path in settings.alignments.items():
        if (length := models[sample].profile.read_length) > LONG_READ:
            notices.append(
                f"{path} holds long reads ({length:,} bases or more). The model is made for short reads and does not "
                "fit their errors: do not rely on the FDR."
            )
    return notices


def pairs_of(scenario: Scenario) -> list[tuple[str, str]]:
    """Each tumor with each normal whose cells it mixes, and which must thus be of the same person."""
    pairs = product(scenario.tumors, scenario.normals)
    return [(tumor.name, normal.name) for tumor, normal in pairs if normal.cells.name in tumor.mixture]


def compare_samples(batch: pa.RecordBatch, scenario: Scenario) -> dict[str, int]:
    """The counts of `compare_pair`, each under the key "tumor/normal/kind"."""
    return {
        f"{tumor}/{normal}/{kind}": count
        for tumor, normal in pairs_of(scenario)
        for kind, count in compare_pair(batch, tumor, normal).items()
    }


def compare_pair(batch: pa.RecordBatch, tumor_name: str, normal_name: str) -> dict[str, int]:
    """Sort the well covered SNVs by how the two samples show them."""
    tumor_alt = numbers(batch[f"{tumor_name}_alt"])
    tumor_depth = numbers(batch[f"{tumor_name}_depth"])
    normal_alt = numbers(batch[f"{normal_name}_alt"])
    normal_depth = numbers(batch[f"{normal_name}_depth"])
    telling = is_scored(batch) & np.isin(numbers(batch["variant_class"]), SNV_CLASSES)
    telling &= np.minimum(tumor_depth, normal_depth) >= TELLING_DEPTH
    tumor = tumor_alt / np.maximum(tumor_depth, 1)
    normal = normal_alt / np.maximum(normal_depth, 1)
    kinds = {
        "seen": np.maximum(tumor, normal) >= 0.1,
        "same_counts": (tumor >= 0.1) & (tumor_alt == normal_alt) & (tumor_depth == normal_depth),
        "normal_homozygous": normal >= 0.95,
        "homozygous_only_in_normal": (normal >= 0.95) & (tumor < 0.7),
        "only_in_tumor": (tumor >= 0.1) & (tumor_alt >= 4) & (normal_alt == 0),
        "only_in_normal": (normal >= 0.1) & (normal_alt >= 4) & (tumor_alt == 0),
        "fixed_in_tumor": (tumor >= 0.95) & (normal >= 0.2) & (normal < 0.8),
    }
    return {kind: int(np.count_nonzero(telling & sites)) for kind, sites in kinds.items()}


def notices_on_pairs(settings: Settings, scenario: Scenario, totals: Mapping[str, int]) -> list[str]:
    notices = []
    for tumor, normal in pairs_of(scenario):
        prefix = f"{tumor}/{normal}/"
        count = Counter({key.removeprefix(prefix): total for key, total in totals.items() if key.startswith(prefix)})
        notices += notices_on_pair(settings.alignments[tumor], settings.alignments[normal], count)
    return notices


def notices_on_pair(tumor_path: str, normal_path: str, count: Counter[str]) -> list[str]:
    pair = f"{tumor_path} and {normal_path}"
    if same_file(tumor_path, normal_path) or count["same_counts"] >= max(FEWEST_SITES / 2, 0.9 * count["seen"]):
        return [f"{pair} seem to hold identical reads, so nothing can be somatic. Check the two paths."]
    # Loss of heterozygosity hides an allele from a pure tumor about as often as it fixes one there.
    if count["only_in_normal"] - count["fixed_in_tumor"] >= max(FEWEST_SITES, 5 * count["only_in_tumor"]):
        return [
            f"{pair} seem swapped: {count['only_in_normal']:,} SNVs are only in the normal, and "
            f"{count['only_in_tumor']:,} only in the tumor. Check --tumor and --normal."
        ]
    if count["homozygous_only_in_normal"] >= max(FEWEST_SITES / 2, 0.15 * count["normal_homozygous"]):
        return [
            f"{pair} seem to come from different people: the tumor lacks a copy of "
            f"{count['homozygous_only_in_normal']:,} of the normal's {count['normal_homozygous']:,} homozygous SNVs. "
            "Check that they are a pair."
        ]
    return []
