"""Reads that are moved, against the same reads written at their new places."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.noise.learning import batch_of
from tests.synthetic import random_bases, sequence
from thetascope.model.candidates.allele import reverse_complement
from thetascope.model.candidates.junction import Breakend, Junction
from thetascope.model.evidence.splicing import splice
from thetascope.model.evidence.stage import FIRST_CUT, Stage
from thetascope.model.reads.batch import MATCH, encode
from thetascope.model.reads.cigar import cigar_of
from thetascope.model.reads.moving import gathered, mirrored, shifted

GENOME = random_bases(1200, 5)
EDITS = [(300, 306, ""), (500, 500, "ACGTTGCA"), (700, 800, "")]


def assert_matches(batch, genome):
    codes = encode(genome)
    for read in batch.reads:
        for part in cigar_of(batch.cigars, read):
            if part["operation"] == MATCH:
                bases = batch.bases[read["base_offset"] + part["offset"] :][: part["length"]]
                assert (bases == codes[part["position"] :][: part["length"]]).all()


def test_moved_reads_still_match_and_face_their_mates():
    batch = batch_of(GENOME, sequence(GENOME, EDITS, depth=10, error_rate=0))
    everything = np.ones(len(batch.reads), bool)
    turned = gathered([(mirrored(batch, len(GENOME)), everything)])
    assert_matches(turned, reverse_complement(GENOME))
    assert_matches(shifted(batch, 7), "N" * 7 + GENOME)
    assert (np.diff(turned.reads["start"]) >= 0).all()

    back = gathered([(mirrored(turned, len(GENOME)), everything)])
    described = [
        sorted((each.name(row), each.sequence(row), each.cigar(row)) for row in range(len(each.reads)))
        for each in (batch, back)
    ]
    assert described[0] == described[1]
    forward = turned.reads[turned.reads["flag"] & 16 == 0]
    assert (forward["template_length"] > 0).all()


@settings(derandomize=True, max_examples=50)
@given(*[st.integers(100, 1100), st.sampled_from([-1, 1])] * 2, st.text("ACGT", max_size=5))
def test_a_stage_spells_the_junction(position, direction, other_position, other_direction, new):
    first = Breakend("a", position, direction)
    second = Breakend("b", other_position, other_direction)
    stage = Stage(Junction(first, second, new), lambda _, start, end: GENOME[start:end])
    head = GENOME[:position] if direction > 0 else reverse_complement(GENOME[position:])
    tail = GENOME[other_position:] if other_direction < 0 else reverse_complement(GENOME[:other_position])
    spelled = splice(lambda *span: stage.fetch("", *span), [stage.allele], FIRST_CUT - 50, FIRST_CUT + 50 + len(new))
    assert spelled == head[-50:] + new + tail[:50]
