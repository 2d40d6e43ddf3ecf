"""A small form of benchmarks/panel_of_normals.py."""

import thetascope as ts
from tests.accuracy.cohort import Assay, Cohort
from thetascope.model.normals.panel_file import write_panel

ASSAY = Assay(40, 80, 400, 400, (0.03, 0.08), 0.4, (0.05, 0.12), "exome", seed=4)


def test_five_normals_remove_the_artifacts_of_a_tumor_alone_and_no_variant_elsewhere(tmp_path):
    cohort = Cohort(ASSAY, tmp_path)

    def call(name, **options):
        return ts.call(reference=cohort.reference, preset=ASSAY.preset, threads=1, out=tmp_path / name, **options)

    def accepted(**options):
        calls = call(
            "run", tumor=cohort.tumor("patient"), purity=0.6, population_af=cohort.population(), **options
        ).accepted(0.05)
        return set(zip(calls.pos, calls.ref, calls.alt, strict=True))

    write_panel([call(f"run_{donor}", normal=cohort.normal(donor)) for donor in range(5)], tmp_path / "panel.vcf.gz")
    artifacts = set(map(cohort.spelled, cohort.artifacts.keys() - cohort.somatic.keys()))
    elsewhere = set(map(cohort.spelled, cohort.somatic.keys() - cohort.artifacts.keys()))
    without = accepted()
    with_panel = accepted(panel_of_normals=tmp_path / "panel.vcf.gz")
    assert len(without & artifacts) >= len(artifacts) / 2
    assert not with_panel & artifacts
    assert len(without & elsewhere) >= 0.8 * len(elsewhere)
    assert without & elsewhere <= with_panel
