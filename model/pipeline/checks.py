"""Signs that the reads are not what the model takes them for."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from thetascope.model.atomic import same_file
from thetascope.model.columns import numbers
from thetascope.model.noise.sample_model import SampleModel
from thetascope.model.pipeline.rows import is_scored
from thetascope.model.posterior.classes import MNV
from thetascope.model.settings import Settings

LONG_READ = 600
TELLING_DEPTH = 12
FEWEST_SITES = 10

TUMOR_ONLY = (
    "There is no normal, so somatic and germline variants differ only in their frequency. A clonal somatic variant in "
    "a pure tumor looks germline, and a rare germline variant can look somatic: do not rely on the FDR."
)


def notices_on_inputs(settings: Settings, models: Mapping[str, SampleModel]) -> list[str]:
    notices = []
    if not settings.normal:
        notices.append(TUMOR_ONLY + ("" if settings.population_af else " --population-af helps."))
    for sample, path in settings.alignments.items():
        if (length := models[sample].profile.read_length) > LONG_READ:
            notices.append(
                f"{path} holds long reads ({length:,} bases or more). The model is made for short reads and does not "
                "fit their errors: do not rely on the FDR."
            )
    return notices


def compare_samples(batch: pa.RecordBatch) -> Counter[str]:
    """Sort the well covered SNVs by how the two samples show them."""
    tumor_alt, tumor_depth, normal_alt, normal_depth = (
        numbers(batch[name]) for name in ("tumor_alt", "tumor_depth", "normal_alt", "normal_depth")
    )
    telling = is_scored(batch) & (numbers(batch["variant_class"]) < MNV)
    telling &= np.minimum(tumor_depth, normal_depth) >= TELLING_DEPTH
    tumor, normal = tumor_alt / np.maximum(tumor_depth, 1), normal_alt / np.maximum(normal_depth, 1)
    kinds = {
        "seen": np.maximum(tumor, normal) >= 0.1,
        "same_counts": (tumor >= 0.1) & (tumor_alt == normal_alt) & (tumor_depth == normal_depth),
        "normal_homozygous": normal >= 0.95,
        "homozygous_only_in_normal": (normal >= 0.95) & (tumor < 0.7),
        "only_in_tumor": (tumor >= 0.1) & (tumor_alt >= 4) & (normal_alt == 0),
        "only_in_normal": (normal >= 0.1) & (normal_alt >= 4) & (tumor_alt == 0),
        "fixed_in_tumor": (tumor >= 0.95) & (normal >= 0.2) & (normal < 0.8),
    }
    return Counter({f"snvs_{kind}": int(np.count_nonzero(telling & sites)) for kind, sites in kinds.items()})


def notices_on_pair(settings: Settings, sites: Mapping[str, int]) -> list[str]:
    if not (settings.tumor and settings.normal):
        return []
    count = Counter({name.removeprefix("snvs_"): number for name, number in sites.items()})
    pair = f"{settings.tumor} and {settings.normal}"
    if same_file(settings.tumor, settings.normal) or count["same_counts"] >= max(FEWEST_SITES / 2, 0.9 * count["seen"]):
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
