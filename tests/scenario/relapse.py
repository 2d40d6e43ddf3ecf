"""A patient with three samples, as a scenario built in Python and as reads. No name is that of a built-in."""

from dataclasses import replace

import thetascope as ts
from tests.synthetic import other_base, random_bases, sequence, write_bam, write_reference
from thetascope.model.pipeline.stages import run_stages
from thetascope.model.scenario.parts import Event, FrequencyRegion, Population, Sample
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.settings import Settings

NONE, SOME, HALF, ALL = (0, 0), (0.05, 1), (0.5, 0.5), (1, 1)

BLOOD = Sample("blood", Population("healthy", "θh", "theta_blood"), {"healthy": 1})
PRIMARY = Sample("primary", Population("primary", "θp", "theta_primary", True), {"primary": 0.8, "healthy": 0.2})
RELAPSE = Sample("relapse", Population("relapse", "θr", "theta_relapse", True), {"relapse": 0.6, "healthy": 0.4})

SCENARIO = Scenario(
    (BLOOD, PRIMARY, RELAPSE),
    (
        Event("inherited", "Inherited", (FrequencyRegion({"healthy": HALF}),), inherited_copies=1),
        Event("inherited_twice", "Inherited twice", (FrequencyRegion({"healthy": ALL}),), inherited_copies=2),
        Event("kept", "In both tumors", (FrequencyRegion({"healthy": NONE, "primary": SOME, "relapse": SOME}),)),
        Event("lost", "Lost in the relapse", (FrequencyRegion({"healthy": NONE, "primary": SOME, "relapse": NONE}),)),
        Event("gained", "New in the relapse", (FrequencyRegion({"healthy": NONE, "primary": NONE, "relapse": SOME}),)),
    ),
)

GENOME = random_bases(9000, seed=5)
STARTS = {"inherited": 1000, "kept": 3000, "lost": 5000, "gained": 7000}
CARRIED = {
    "healthy": ["inherited"],
    "primary": ["inherited", "kept", "lost"],
    "relapse": ["inherited", "kept", "gained"],
}
DEPTH = 300


def edits_of(event):
    """An SNV, and 700 bases on a deletion of 60."""
    start = STARTS[event]
    return [(start, start + 1, other_base(GENOME[start])), (start + 700, start + 760, "")]


def reads_of(sample, seed):
    """Each variant is on one of the two copies of the cells that carry it."""
    reads = []
    for number, (cells, weight) in enumerate(sample.mixture.items()):
        edits = [edit for event in CARRIED[cells] for edit in edits_of(event)]
        reads += sequence(GENOME, edits, DEPTH * weight / 2, seed=seed + 2 * number)
        reads += sequence(GENOME, (), DEPTH * weight / 2, seed=seed + 2 * number + 1)
    return reads


def call_relapse(folder, samples=SCENARIO.samples, **options):
    """`samples` may come in any order. Each keeps its reads."""
    folder.mkdir(exist_ok=True)
    alignments = {}
    for sample in samples:
        reads = reads_of(sample, seed=10 * SCENARIO.samples.index(sample))
        alignments[sample.name] = str(write_bam(folder / f"{sample.name}.bam", GENOME, reads))
    scenario = replace(SCENARIO, samples=tuple(samples))
    settings = Settings(str(write_reference(folder / "ref.fa", GENOME)), alignments, purity=scenario.purity, **options)
    return ts.open_run(run_stages(settings, scenario, folder / "run", threads=1))
