"""Tells the copies of one molecule from molecules that share both ends by chance.

A *family* is the pairs with the same two ends, in either orientation, since both strands of a molecule are copied. Its
number of molecules M is Poisson with the mean λ that the depth gives one pair of ends. Each molecule is read once, and
then again and again with the probability d. So for a family of k fragments

    P(M | k) ∝ λ^M / M! × C(k - 1, M - 1) (1 - d)^M d^(k - M)

At 40x, λ is so small that any family is one molecule. At 10,000x it is about 1, and d decides.
"""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.fragments import NO_READ, UNKNOWN_ORIENTATION
from thetascope.model.jit import kernel, step
from thetascope.model.reads.batch import REVERSE, UNMAPPED, ReadBatch

# d is fitted to each locus, as if it had these fragments more, with that share of copies. Both are guesses.
PRIOR_FRAGMENTS = 20
USUAL_COPY_SHARE = 0.1
# Of EM, for one parameter: a guess.
ROUNDS = 5
# Where most pairs lie in larger stacks than this, their ends are those of primers and say nothing. Even a library
# with d = 0.9 has only 36% of its pairs in them.
LARGEST_USUAL_STACK = 20
# The bits of a family's key that hold the length.
LENGTH_BITS = 28
UNKNOWN_ENDS = -1


@step
def family_key(fragment: Any, reads: Array) -> int:
    """Both ends as one number, or UNKNOWN_ENDS.

    Many reads are clipped at one breakpoint, so an end is where the read would begin without its clip.
    """
    lead = reads[fragment.first]
    if fragment.orientation == UNKNOWN_ORIENTATION or lead.template_length == 0:
        return UNKNOWN_ENDS
    start = min(lead.start, lead.mate_start)
    end = start + abs(lead.template_length)
    for row in (fragment.first, fragment.second):
        if row == NO_READ or reads[row].flag & UNMAPPED:
            continue
        if reads[row].flag & REVERSE:
            end += reads[row].right_clip
        else:
            start -= reads[row].left_clip
    return (max(start, 0) << LENGTH_BITS) + end - start


@step
def run_length(values: Array, first: int) -> int:
    length = 1
    while first + length < len(values) and values[first + length] == values[first]:
        length += 1
    return length


@step
def has_primer_ends(keys: Array) -> bool:
    """`keys` is sorted, and holds only those of known ends."""
    stacked = first = 0
    while first < len(keys):
        size = run_length(keys, first)
        if size > LARGEST_USUAL_STACK:
            stacked += size
        first += size
    return 2 * stacked > len(keys)


@step
def expected_molecules(size: int, chance: float, copy_share: float) -> float:
    """E[M | k], from the ratio of each term to the one before."""
    odds = chance * (1 - copy_share) / copy_share
    term = total = weighted = 1.0
    for molecules in range(2, size + 1):
        term *= odds * (size - molecules + 1) / (molecules * (molecules - 1))
        total += term
        weighted += molecules * term
        # Keeps the sums finite.
        term /= total
        weighted /= total
        total = 1.0
    return weighted


@step
def molecules_by_family(sizes: Array, chances: Array, fragment_count: int) -> Array:
    """[family]: E[M | k], at the d that these families show."""
    molecules = np.empty(len(sizes))
    copy_share = USUAL_COPY_SHARE
    for _ in range(ROUNDS):
        copies = 0.0
        for family in range(len(sizes)):
            molecules[family] = expected_molecules(sizes[family], chances[family], copy_share)
            copies += sizes[family] - molecules[family]
        copy_share = (copies + PRIOR_FRAGMENTS * USUAL_COPY_SHARE) / (fragment_count + PRIOR_FRAGMENTS)
    return molecules


@step
def keep_lowest_hashes(fragments: Array, reads: Array, members: Array, kept: int, is_kept: Array) -> None:
    for member in members:
        own_hash = reads[fragments[member].first].name_hash
        rank = 0
        for other in members:
            if (reads[fragments[other].first].name_hash, other) < (own_hash, member):
                rank += 1
        is_kept[member] = rank < kept
        if rank == 0:
            fragments[member].copies = len(members) - kept


@kernel
def drop_copies(fragments: Array, batch: ReadBatch, insert_density: Array, read_length: int) -> Array:
    """The FRAGMENTs that remain when each family is cut to its expected number of molecules.

    Those whose names hash lowest stay, which has nothing to do with their allele, and the first of them counts the
    `copies`. `insert_density` is [library, length].
    """
    reads = batch.reads
    count = len(fragments)
    keys = np.empty(count, np.int64)
    for index in range(count):
        keys[index] = family_key(fragments[index], reads)
    order = np.argsort(keys)
    order = order[keys[order] != UNKNOWN_ENDS]
    keys = keys[order]
    if has_primer_ends(keys):
        return fragments

    firsts = np.empty(count // 2, np.int64)
    sizes = np.empty(count // 2, np.int64)
    chances = np.empty(count // 2)
    families = first = 0
    while first < len(keys):
        size = run_length(keys, first)
        if size > 1:
            lead = reads[fragments[order[first]].first]
            length = min(abs(lead.template_length), insert_density.shape[1] - 1)
            starts_per_base = count / min(length, 2 * read_length)
            firsts[families] = first
            sizes[families] = size
            chances[families] = starts_per_base * insert_density[lead.library, length]
            families += 1
        first += size
    if families == 0:
        return fragments

    molecules = molecules_by_family(sizes[:families], chances[:families], count)
    is_kept = np.ones(count, np.bool_)
    for family in range(families):
        members = order[firsts[family] : firsts[family] + sizes[family]]
        keep_lowest_hashes(fragments, reads, members, round(molecules[family]), is_kept)
    return fragments[is_kept]
