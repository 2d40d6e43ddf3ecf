"""Fragments that are wrong as a whole: fold-backs, and reads of other copies of a repeat."""

import random

from tests.synthetic import aligned_read, as_mates, other_base

READ_LENGTH = 100


def reverse_complement(bases):
    return bases.translate(str.maketrans("ACGT", "TGCA"))[::-1]


def pair_of(name, bases, places, flip):
    """Both ends of a molecule, whose bases come from these places of the reference (None: from none)."""
    left = aligned_read(name, bases[:READ_LENGTH], places[:READ_LENGTH], 1 | 32 | (128 if flip else 64))
    right = aligned_read(name, bases[-READ_LENGTH:], places[-READ_LENGTH:], 1 | 16 | (64 if flip else 128))
    return as_mates(left, right)


def fold_backs(genome, bend, copied_from, count, at_left=False, lengths=(25, 60), seed=0):
    """Molecules that follow the genome up to `bend`, and then its other strand from `copied_from` back."""
    rng = random.Random(seed)
    reads = []
    for number in range(count):
        folded = rng.randint(*lengths)
        straight = rng.randint(150, 280)
        if at_left:
            bases = reverse_complement(genome[copied_from : copied_from + folded]) + genome[bend : bend + straight]
            places = [None] * folded + list(range(bend, bend + straight))
        else:
            bases = genome[bend - straight : bend] + reverse_complement(genome[copied_from - folded : copied_from])
            places = list(range(bend - straight, bend)) + [None] * folded
        reads += pair_of(f"fold{bend}.{at_left}.{number}", bases, places, number % 2)
    return reads


def with_inverted_repeat(genome, start, arm=30, loop=10):
    """The genome with two arms from `start` on, and the SNV in the middle of the first that would make them equal."""
    at = start + arm // 2
    snv = (at, at + 1, other_base(genome[at]))
    second_arm = reverse_complement(genome[start:at] + snv[2] + genome[at + 1 : start + arm])
    second_start = start + arm + loop
    return genome[:second_start] + second_arm + genome[second_start + arm :], snv


def hairpins(genome, start, snv, count):
    """Molecules that begin in the first arm, which was filled in from the second. An aligner clips nothing of them."""
    edited = genome[: snv[0]] + snv[2] + genome[snv[1] :]
    reads = []
    for number in range(count):
        span = range(start + number % 4, start + 200 + 7 * number)
        reads += pair_of(f"hairpin{start}.{number}", edited[span.start : span.stop], list(span), number % 2)
    return reads


def other_copies(genome, snvs, count, divergence=0.06, seed=0):
    """Pairs of which one read lies over the first of `snvs`. Each has them all, and differences of its own besides."""
    rng = random.Random(seed)
    changed = {start: base for start, _, base in snvs}
    reads = []
    for number in range(count):
        to_allele = rng.randint(12, READ_LENGTH - 12)
        length = rng.randint(250, 350)
        start = snvs[0][0] - (to_allele if number % 2 else length - to_allele)
        places = list(range(start, start + length))
        bases = ""
        for place in places:
            own = other_base(genome[place], rng.randint(1, 3)) if rng.random() < divergence else genome[place]
            bases += changed.get(place, own)
        reads += pair_of(f"copy{snvs[0][0]}.{seed}.{number}", bases, places, number // 2 % 2)
    return reads
