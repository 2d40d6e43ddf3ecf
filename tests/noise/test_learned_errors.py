"""Errors are planted in made-up reads, and must be learned and then discounted."""

import random
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.noise.learning import misread
from tests.synthetic import call, mixture, other_base, random_bases, sequence
from thetascope.model.candidates.context import SHORTEST_REPEAT
from thetascope.model.noise.sample_model import models_from_json
from thetascope.model.noise.stutter import default_rates
from thetascope.model.noise.stutter_tally import find_repeats
from thetascope.model.reads.batch import encode

GENOME = random_bases(30_000, 3)


@pytest.mark.parametrize("motif", ["GAC", "TTAG"])
def test_an_error_prone_context_is_learned_and_makes_no_calls(tmp_path, motif):
    tumor = misread(sequence(GENOME, depth=50), f"(?<={motif})T", "C", 0.2, seed=1)
    run = call(tmp_path, GENOME, tumor, sequence(GENOME, seed=1))
    learned = run.manifest.learned["errors"]
    rates = {(context, base): rate for context, base, _, rate in learned["tumor"]["substitutions"]["contexts"]}
    assert rates[f"{motif}T", "C"] == pytest.approx(0.2, abs=0.04)
    assert learned["normal"]["substitutions"]["contexts"] == []
    assert (run.calls.tumor_alt >= 4).sum() > 20
    assert run.accepted(0.2).empty


def test_reported_qualities_are_corrected(tmp_path):
    run = call(tmp_path, GENOME, sequence(GENOME, error_rate=0.004))
    rates = run.manifest.learned["errors"]["tumor"]["substitutions"]["rate_by_quality"]
    assert rates[35] == pytest.approx(0.004, rel=0.15)
    assert rates[20] == pytest.approx(0.01)


def test_one_deep_variant_is_not_learned_as_an_error(tmp_path):
    genome = GENOME[:400]
    edit = (200, 201, "A" if genome[200] != "A" else "C")
    run = call(tmp_path, genome, mixture(genome, [edit], 0.01, depth=3000, paired=False), preset="amplicon")
    assert run.manifest.learned["errors"]["tumor"]["substitutions"]["contexts"] == []
    assert run.accepted().pos.tolist() == [201]


def test_stutter_is_learned_and_a_real_indel_still_stands_out(tmp_path):
    genome = "".join(GENOME[start : start + 300] + "G" + "A" * 9 + "C" for start in range(0, 24_000, 300))
    slips = [(match.start(), match.start() + 1, "") for match in re.finditer("(?<=G)A{9}C", genome)]

    def stuttering(real, seed):
        rng = random.Random(seed)
        copies = ([slip for slip in slips if rng.random() < 0.08 or (slip == real and copy % 2)] for copy in range(50))
        return [read for copy, edits in enumerate(copies) for read in sequence(genome, edits, 1, 100 * seed + copy)]

    run = call(tmp_path, genome, stuttering(slips[40], 1), stuttering(None, 2))
    rates = models_from_json(run.manifest.learned)["tumor"].stutter.rates
    assert default_rates()[0, 9, 0] < 0.01
    assert rates[0][9][0] == pytest.approx(0.08, abs=0.025)
    assert run.accepted(0.05, local=True).pos.tolist() == [slips[40][0]]


@given(st.lists(st.tuples(st.text("ACGTN", min_size=1, max_size=3), st.integers(1, 7)), max_size=8))
def test_repeats_are_those_that_a_regular_expression_finds(parts):
    bases = "".join(unit * copies for unit, copies in parts)
    _, starts, ends = find_repeats(encode(bases))[0]
    expected = [match.span() for match in re.finditer(rf"([ACGT])\1{{{SHORTEST_REPEAT[1] - 1},}}", bases)]
    assert np.column_stack([starts, ends]).tolist() == [list(span) for span in expected]
    for unit, starts, ends in find_repeats(encode(bases)):
        for start, end in zip(starts, ends, strict=True):
            assert bases[start : end - unit] == bases[start + unit : end]
            assert end - start >= unit * SHORTEST_REPEAT[unit]


def test_damage_in_one_pair_orientation_is_an_artifact(tmp_path):
    """A few sites of the tumor have lost a fifth of their Cs, in F1R2 pairs only. One C>T is real."""
    real, *damaged = ((place, place + 1, "T") for place in range(1000, 29_000, 311) if GENOME[place] == "C")
    carriers = [read for read in sequence(GENOME, damaged, 12, seed=5) if read.flag in (97, 145)]
    tumor = mixture(GENOME, [real], 0.15, depth=54) + carriers
    run = call(tmp_path, GENOME, tumor, sequence(GENOME, seed=9), preset="ffpe")
    assert run.accepted(0.05, local=True).pos.tolist() == [real[1]]
    assert (run.calls.artifact_cause == "f1r2_orientation").sum() >= 0.9 * len(damaged)


def deaminated(reads, rate, seed):
    """Of mates that overlap fully. Both show each changed base, as it was in the molecule before sequencing."""
    rng = random.Random(seed)
    changes = {"C": "T", "G": "A"}
    for read, mate in zip(reads[::2], reads[1::2], strict=True):
        bases = "".join(changes.get(base, base) if rng.random() < rate else base for base in read.bases)
        yield replace(read, bases=bases)
        yield replace(mate, bases=bases)


def test_errors_that_both_mates_show_make_no_calls(tmp_path):
    """At many sites two fragments are damaged alike. Their four reads are not four independent witnesses."""
    real = (5000, 5001, other_base(GENOME[5000]))
    short_fragments = mixture(GENOME, [real], 0.3, insert=50, error_rate=0)
    run = call(tmp_path, GENOME, list(deaminated(short_fragments, 0.003, seed=1)), sequence(GENOME, seed=9))
    assert (run.calls.tumor_alt >= 2).sum() > 20
    assert run.accepted(0.05).pos.tolist() == [real[1]]
