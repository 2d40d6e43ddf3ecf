"""What a panel of five normals does to artifacts that recur across patients, and to true variants.

    python -m benchmarks.panel_of_normals FOLDER

Counts are of the calls that are accepted as somatic at an FDR of 5%.
"""

import logging
from collections.abc import Iterator
from pathlib import Path

import pysam

import thetascope as ts
from benchmarks.pairs import SHARED, Rows, show, work_folder
from tests.accuracy.cohort import Assay, Cohort
from thetascope.model.normals.panel_file import write_panel

NORMALS = 5
# At which the most frequent somatic variants are clonal.
PURITY = 0.6
ASSAYS = {
    "EXOME": Assay(300, 120, 300, 200, (0.01, 0.2), 0.4, (0.05, 0.3), "exome", seed=1),
    "DEEP": Assay(140, 50, 2500, 2000, (0.003, 0.02), 0.4, (0.01, 0.3), "amplicon", seed=2),
    # Do not tune on it. Its normals are shallower, and its libraries differ more.
    "OTHER": Assay(240, 90, 600, 250, (0.01, 0.1), 0.6, (0.04, 0.3), "exome", seed=3),
}
# A true variant stands clear of its site's artifact if it has this many times the rate.
CLEAR_FACTOR = 8
# Two halves of one library each, so all their calls are false, and their artifacts agree better than two people's.
REAL_HALVES = {"pairs/na12878_halves": "wgs", "troubles/null_wgs": "wgs", "troubles/null_amplicon": "amplicon"}

Spelling = tuple[int, str, str]


def call(out: Path, **options: object) -> ts.Run:
    return ts.call(out=out, threads=1, progress=False, **options)


def accepted(run: ts.Run) -> set[Spelling]:
    return set(run.accepted(0.05)[["pos", "ref", "alt"]].itertuples(index=False, name=None))


def summed_probability(run: ts.Run, alleles: set[Spelling]) -> float:
    """Of being somatic. Unlike the accepted set, it does not depend on how many other calls share the FDR."""
    probabilities = run.calls.set_index(["pos", "ref", "alt"]).prob_somatic_tumor
    return probabilities[probabilities.index.isin(alleles)].sum()


def listed_in(panel: Path) -> set[Spelling]:
    with pysam.VariantFile(panel) as records:
        return {(record.pos, record.ref, record.alts[0]) for record in records}


def as_plain_list(panel: Path) -> Path:
    plain = panel.with_name("plain.vcf")
    with pysam.VariantFile(panel) as records, pysam.VariantFile(plain, "w", header=records.header) as file:
        for record in records:
            record.info.clear()
            file.write(record)
    return plain


def groups_of(cohort: Cohort) -> Iterator[set[Spelling]]:
    """The artifacts; and the true variants on clean sites, clear of an artifact, and near an artifact's rate."""
    on_artifacts = cohort.somatic.keys() & cohort.artifacts.keys()
    clear = {edit for edit in on_artifacts if cohort.somatic[edit] >= CLEAR_FACTOR * cohort.artifacts[edit]}
    for edits in (
        cohort.artifacts.keys() - on_artifacts,
        cohort.somatic.keys() - on_artifacts,
        clear,
        on_artifacts - clear,
    ):
        yield set(map(cohort.spelled, edits))


def simulated_rows(folder: Path, name: str) -> Rows:
    folder.mkdir(exist_ok=True)
    cohort = Cohort(ASSAYS[name], folder)
    common = {"reference": cohort.reference, "preset": cohort.assay.preset}
    normals = [call(folder / f"run_{donor}", normal=cohort.normal(donor), **common) for donor in range(NORMALS)]
    panel = folder / "panel.vcf.gz"
    write_panel(normals, panel)
    groups = list(groups_of(cohort))
    planted = set().union(*groups)

    def counts(found: set[Spelling]) -> list[object]:
        return [*(f"{len(found & group)} of {len(group)}" for group in groups), len(found - planted)]

    yield [name, "", "what it lists", *counts(listed_in(panel))]
    tumor = {"tumor": cohort.tumor("patient"), "purity": PURITY, "population_af": cohort.population()}
    for samples, reads in {"tumor alone": tumor, "pair": tumor | {"normal": cohort.normal("patient")}}.items():
        for form, path in {"none": None, "rates": panel, "plain list": as_plain_list(panel)}.items():
            run = call(folder / "run", panel_of_normals=path, **reads, **common)
            yield [name, samples, form, *counts(accepted(run)), f"{summed_probability(run, groups[1]):.1f}"]


def real_row(folder: Path, name: str) -> list[object]:
    folder.mkdir(exist_ok=True)
    halves = SHARED / name
    common = {"reference": min(halves.glob("ref.fa*")), "preset": REAL_HALVES[name]}
    panel = folder / "panel.vcf.gz"
    size = write_panel([call(folder / "normal", normal=halves / "normal.bam", **common)], panel)
    forms = (None, panel, as_plain_list(panel)) if size.alleles else (None,)
    runs = (call(folder / "run", tumor=halves / "tumor.bam", panel_of_normals=path, **common) for path in forms)
    calls = [f"{len(accepted(run))} (Σ P {run.calls.prob_somatic_tumor.sum():.2f})" for run in runs]
    genotypes = halves / "germline.vcf"
    inherited = len(listed_in(panel) & listed_in(genotypes)) if genotypes.exists() else "unknown"
    return [name, size.alleles, inherited, *calls]


def main() -> None:
    folder = work_folder(__doc__) / "panel_of_normals"
    folder.mkdir(exist_ok=True)
    # Each run would give the same notices.
    logging.getLogger("thetascope").setLevel(logging.ERROR)
    groups = ["Artifacts", "True, clean site", f"True, {CLEAR_FACTOR}× an artifact or more", "True, less", "Other"]
    rows = (row for name in ASSAYS for row in simulated_rows(folder / name, name))
    show("Simulated assays", ["Assay", "Samples", "Panel", *groups, "Σ P, clean site"], rows)
    headings = ["Reads", "Listed", "Of them inherited", "Calls without", "With rates", "With a plain list"]
    halves = (real_row(folder / Path(name).name, name) for name in REAL_HALVES)
    show("One half of a real library as a tumor alone, and the other as its panel", headings, halves)


if __name__ == "__main__":
    main()
