"""Finds the fragments whose end folded back on itself.

In a damaged or enzymatically cut library, a single-stranded end can pair with its own strand and be filled in from it.
The fragment then ends in the reverse complement of the reference nearby. A real inversion or insertion is crossed by
fragments that go on beyond it, and those are not marked.

A *mirror* m pairs the read's base at offset k with the complement of the reference's at site m − k. A read's *depth* is
counted in bases from the end in question.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.evidence.bases import BASE_COUNT
from thetascope.model.evidence.fragments import NO_READ, REF
from thetascope.model.evidence.selection import SLACK, outer_span, overlaps
from thetascope.model.evidence.surroundings import Surroundings, contradicts, laid_out_start, mate_goes_on
from thetascope.model.evidence.ungapped import CONFIDENT_QUALITY
from thetascope.model.jit import kernel, step
from thetascope.model.noise.contexts import BITS_PER_BASE, complement
from thetascope.model.reads.batch import DELETION, INSERTION, REVERSE, UNKNOWN_BASE, ReadBatch
from thetascope.model.reads.cigar import cigar_of, read_end

WORD = 8
"""In bases, which fill 16 bits. A fold is found by a word that matches exactly."""
WORD_DEPTHS = (0, 4, 12, 20)
"""Where those words begin. A guess: enough of them for one to miss an error or two."""
BASE_MASK = 3
WORD_MASK = 4**WORD - 1
BUCKETS = 4096
NO_SITE = -1

# BWA-MEM's scores, and a guess for the mismatch of a base that is not confident.
MATCH_SCORE = 1
CONFIDENT_MISMATCH = -4
DOUBTFUL_MISMATCH = -1
DROP_OFF = 12
"""A mirror is followed no further once its score has fallen by this much: three confident mismatches, a guess."""
LOOSE_END = 5
"""In bases: what may follow a fold at no cost, such as the rest of an adapter. A guess."""
SCORE_BEYOND_CHANCE = 7
"""A fold at a distance of d bases must score this much more than log4(d). Summed over all distances on both sides, a
random end does so about 2 ln(700) / 4^7 = 0.1% of the time."""


class WordIndex(NamedTuple):
    """A hash table of the reference's words. N counts as A, since a word only proposes a mirror."""

    words: Array
    """[site]: the word that ends there."""
    last: Array
    """[bucket]: its last site, or NO_SITE."""
    previous: Array
    """[site]: the site before it in its bucket, or NO_SITE."""


@step
def index_words(codes: Array) -> WordIndex:
    words = np.empty(len(codes), np.uint16)
    last = np.full(BUCKETS, NO_SITE, np.int16)
    previous = np.empty(len(codes), np.int16)
    word = 0
    for site in range(len(codes)):
        word = ((word << BITS_PER_BASE) | (codes[site] & BASE_MASK)) & WORD_MASK
        words[site] = word
        previous[site] = last[word % BUCKETS]
        last[word % BUCKETS] = site
    return WordIndex(words, last, previous)


@step
def reverse_complement_word(bases: Array, first: int) -> int:
    word = 0
    for offset in range(first + WORD - 1, first - 1, -1):
        word = (word << BITS_PER_BASE) | complement(bases[offset] & BASE_MASK)
    return word


@step
def misfits_of(read: Any, parts: Array, bases: Array, qualities: Array, around: Surroundings) -> Array:
    """[offset]: whether the alignment, with its clips laid out, has a confident mismatch or a gap there."""
    codes = around.codes
    misfits = np.zeros(len(bases) + 1, np.bool_)
    for part in parts:
        if part.operation == DELETION:
            misfits[part.offset] = True
        offset_to_site = laid_out_start(read, part) - around.start - part.offset
        for offset in range(part.offset, read_end(part)):
            site = offset + offset_to_site
            is_wrong = part.operation == INSERTION or (
                0 <= site < len(codes) and contradicts(bases[offset], codes[site])
            )
            misfits[offset] |= is_wrong and qualities[offset] >= CONFIDENT_QUALITY
    return misfits


@step
def score_of(base: int, quality: int, mirrored: int) -> int:
    if base == UNKNOWN_BASE or mirrored == UNKNOWN_BASE:
        return DOUBTFUL_MISMATCH
    if base == complement(mirrored):
        return MATCH_SCORE
    return CONFIDENT_MISMATCH if quality >= CONFIDENT_QUALITY else DOUBTFUL_MISMATCH


@step
def allele_reach(around: Surroundings) -> tuple[int, int]:
    """The span that a read must touch for its bases to be taken for the allele."""
    margin = around.inserted_length + SLACK if around.changes_length else 0
    return around.allele_start - margin, around.allele_end + margin


@step
def position_of(read: Any, offset: int, at_left: bool) -> int:
    """Where an offset lies if the read runs without gaps from this end."""
    low, high = outer_span(read)
    return low + offset if at_left else high - read.length + offset


@step
def is_believed(read: Any, reach: tuple[int, int], position: int, copied: int, score: int, at_left: bool) -> bool:
    """Whether a fold from the read's end to `position`, which mirrors `copied`, reaches the allele beyond chance."""
    reach_start, reach_end = reach
    if at_left:
        bend = max(position, read.start)
        reaches_allele = bend >= reach_start
    else:
        bend = min(position, read.end - 1)
        reaches_allele = bend < reach_end
    distance = max(1, abs(copied - bend))
    return reaches_allele and score >= SCORE_BEYOND_CHANCE + math.log(distance) / math.log(BASE_COUNT)


@step
def is_fold(batch: ReadBatch, read: Any, around: Surroundings, mirror: int, at_left: bool, as_if: bool) -> bool:
    """Whether the mirror, followed inward without gaps, is believed at a depth where it fits better than the alignment.

    In an inverted repeat both fit, and only the bases at which its arms differ can tell. With `as_if`, the read is
    taken to have the allele, which then fits the mirror and not the alignment.
    """
    bases = batch.bases[read.base_offset : read.base_offset + read.length]
    qualities = batch.qualities[read.base_offset : read.base_offset + read.length]
    misfits = misfits_of(read, cigar_of(batch.cigars, read), bases, qualities, around)
    reach = allele_reach(around)
    is_lent_bases = as_if and not around.changes_length
    misfits_saved = 1 if as_if else 0
    score = best_score = 0
    for depth in range(len(bases)):
        offset = depth if at_left else len(bases) - 1 - depth
        site = mirror - offset
        if not 0 <= site < len(around.codes) or score < best_score - DROP_OFF:
            break
        position = position_of(read, offset, at_left)
        own_score = score_of(bases[offset], qualities[offset], around.codes[site])
        if is_lent_bases and around.allele_start <= position < around.allele_end:
            own_score = MATCH_SCORE
        score += own_score
        if misfits[offset]:
            misfits_saved += 1
        if own_score == CONFIDENT_MISMATCH:
            misfits_saved -= 1
        if depth < LOOSE_END:
            score = max(score, 0)
        if score > best_score:
            best_score = score
            if misfits_saved > 0 and is_believed(read, reach, position, around.start + site, score, at_left):
                return True
    return False


@step
def end_is_folded(
    batch: ReadBatch, read: Any, around: Surroundings, index: WordIndex, at_left: bool, as_if: bool
) -> bool:
    is_folded = False
    for depth in WORD_DEPTHS:
        if depth + WORD > read.length:
            break
        first = depth if at_left else read.length - depth - WORD
        word = reverse_complement_word(batch.bases, read.base_offset + first)
        site = index.last[word % BUCKETS]
        while site != NO_SITE and not is_folded:
            if index.words[site] == word:
                is_folded = is_fold(batch, read, around, site + first, at_left, as_if)
            site = index.previous[site]
    return is_folded


@step
def has_folded_end(fragment: Any, batch: ReadBatch, around: Surroundings, index: WordIndex, as_if: bool) -> bool:
    """A read's first sequenced base is an end of its fragment. Its last one may be too, unless the mate goes on."""
    reach_start, reach_end = allele_reach(around)
    is_folded = False
    for row in (fragment.first, fragment.second):
        if row == NO_READ or not overlaps(batch.reads[row], reach_start, reach_end):
            continue
        read = batch.reads[row]
        is_forward = not read.flag & REVERSE
        for at_left in (True, False):
            ends_fragment = at_left == is_forward or not mate_goes_on(read)
            if ends_fragment and not is_folded:
                is_folded = end_is_folded(batch, read, around, index, at_left, as_if)
    return is_folded


@kernel
def mark_folds(fragments: Array, batch: ReadBatch, around: Surroundings) -> None:
    """Set `folded` in those of the weighed FRAGMENTs in which a fold can have made the allele, and `could_fold`.

    A real allele that makes the arms of an inverted repeat equal seems folded in every fragment that ends there. The
    reference's fragments that end there too tell how many to expect, so they are looked for once any fold is seen.
    """
    shows_reference = fragments["support"] == REF
    if shows_reference.all():
        return
    index = index_words(around.codes)
    for as_if in (False, True):
        for number in np.flatnonzero(shows_reference == as_if):
            fragment = fragments[number]
            fragment.could_fold = has_folded_end(fragment, batch, around, index, as_if)
            fragment.folded = fragment.could_fold and not as_if
        if not fragments["folded"].any():
            return
