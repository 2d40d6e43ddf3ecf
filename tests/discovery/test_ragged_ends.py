"""Reads of an aligner that never clips."""

import random
import re
from dataclasses import replace

import pytest

from tests.discovery.proposing import AT, GENOME, allele, changed, copies, proposed
from tests.noise.learning import batch_of, window_of
from tests.synthetic import call, mixture, random_bases, sequence
from thetascope.model.discovery.ragged_ends import clip_ragged_ends

FOREIGN = changed(AT, AT + 12)
BEFORE = GENOME[AT - 60 : AT]


def clipped_alignment(start, cigar, bases):
    batch = clip_ragged_ends(batch_of(GENOME, copies(1, start, cigar, bases)), window_of(GENOME))
    cigar = "".join(f"{length}{'MIDNSH'[operation]}" for operation, length in batch.cigar(0))
    return int(batch.reads["start"][0]), int(batch.reads["end"][0]), cigar


@pytest.mark.parametrize(
    ("start", "cigar", "bases", "expected"),
    [
        (AT - 60, "72M", BEFORE + FOREIGN, (AT - 60, AT, "60M12S")),
        (AT, "72M", FOREIGN + GENOME[AT + 12 : AT + 72], (AT + 12, AT + 72, "12S60M")),
        (AT - 60, "60M12I4M", BEFORE + FOREIGN + GENOME[AT : AT + 4], (AT - 60, AT, "60M16S")),
        (AT - 9, "3M6D60M", GENOME[AT - 9 : AT - 6] + GENOME[AT : AT + 60], (AT, AT + 60, "3S60M")),
        (AT - 60, "5S20M2D50M", "ACGTA" + BEFORE[:20] + BEFORE[22:] + FOREIGN, (AT - 60, AT, "5S20M2D38M12S")),
        (AT - 60, "5S2I72M", "ACGTAGG" + BEFORE + FOREIGN, (AT - 60, AT, "5S2I60M12S")),
    ],
)
def test_an_end_that_fits_badly_is_clipped(start, cigar, bases, expected):
    assert clipped_alignment(start, cigar, bases) == expected


@pytest.mark.parametrize(
    ("cigar", "bases"),
    [
        ("61M", BEFORE + FOREIGN[0]),
        ("60M1D4M", BEFORE + GENOME[AT + 1 : AT + 5]),
        ("60M200D12M", BEFORE + GENOME[AT + 200 : AT + 212]),
        ("62M20S", BEFORE + FOREIGN[:2] + GENOME[AT + 2 : AT + 22]),
        ("60M", changed(AT - 60, AT)),
    ],
    ids=["one mismatch", "a short gap", "a long gap", "beside a primer", "no good part"],
)
def test_other_ends_stay(cigar, bases):
    assert clipped_alignment(AT - 60, cigar, bases)[-1] == cigar


def test_the_batch_itself_is_left_as_the_aligner_wrote_it():
    batch = batch_of(GENOME, copies(1, AT - 60, "72M", BEFORE + FOREIGN))
    clip_ragged_ends(batch, window_of(GENOME))
    assert batch.cigar(0) == [(0, 72)]


def test_ragged_ends_propose_the_long_allele_alone():
    bases = BEFORE + GENOME[AT + 200 : AT + 216]
    reads = copies(2, AT - 60, "76M", bases) + copies(2, AT - 60, "60M12I4M", bases)
    assert proposed(reads) == {allele(AT, AT + 200)}


def end_to_end(reads, seed):
    """Clips of up to 25 bases become mismatches or an insertion. Reads with longer ones are lost."""
    rng = random.Random(seed)
    for read in reads:
        clips = re.fullmatch(r"(?:(\d+)S)?(\d+)M(?:(\d+)S)?", read.cigar)
        if not clips or "S" not in read.cigar:
            yield read
            continue
        left, matched, right = (int(length or 0) for length in clips.groups())
        has_insertion = right > 8 and left == 0 and rng.random() < 0.5
        cigar = f"{matched}M{right - 4}I4M" if has_insertion else f"{len(read.bases)}M"
        if left + right <= 25:
            yield replace(read, start=read.start - left, cigar=cigar)


def test_a_breakpoint_gives_one_call(tmp_path):
    genome = random_bases(8000, 5)
    deletions = [(start, start + 150, "") for start in (2000, 4000, 6000)]
    tumor = list(end_to_end(mixture(genome, deletions, 0.4, depth=100), seed=1))
    accepted = call(tmp_path, genome, tumor, sequence(genome, seed=9)).accepted(0.05)
    assert (accepted.ref.str.len() - accepted.alt.str.len()).tolist() == [150] * len(deletions)
