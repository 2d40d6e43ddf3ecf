import random

import pysam

from thetascope import sample_data
from thetascope.model.candidates.collect import collect_candidates
from thetascope.model.inputs.reference import Reference
from thetascope.sample_data.genome import Genome
from thetascope.sample_data.make import SEED
from thetascope.sample_data.sequencing import read_pairs


def test_the_shipped_files_are_those_of_the_script():
    genome = Genome(random.Random(SEED))
    with Reference(sample_data.REFERENCE) as reference:
        truth = collect_candidates([sample_data.TRUTH], reference).candidates
        candidates = collect_candidates([sample_data.CANDIDATES], reference).candidates
    assert {each.allele for each in truth} == {each.allele for each in genome.variants if each.cell_fraction}
    assert {each.ids[0]: (each.contig, each.spelling.pos) for each in candidates if each.ids} == sample_data.EXAMPLES
    name, bases, *_ = next(read_pairs(genome, "tumor", random.Random(f"{SEED} tumor"))).split()
    with pysam.AlignmentFile(str(sample_data.TUMOR)) as reads:
        assert bases in {read.get_forward_sequence() for read in reads if read.query_name == name[1:]}
        assert "/" not in str(reads.header)


def test_the_sample_is_small():
    assert sum(path.stat().st_size for path in sample_data.FOLDER.iterdir() if path.is_file()) < 3_000_000
