"""A context: a site's own base and the bases sequenced just before it, packed into one number.

Each base (A, C, G, T = 0, 1, 2, 3) is a digit in base 4. The site's own is the lowest digit, and the
digit worth 4^d is the base sequenced d cycles earlier. So `context % 4**n` is the context cut to its
last n bases.
"""

from typing import Any

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import step
from thetascope.model.reads.batch import LETTERS

# Bases before the site. A guess: a longer motif is learned only as its last bases, and each further
# base makes the tables four times as large.
CONTEXT_BASES = 5
CONTEXTS = 4 ** (CONTEXT_BASES + 1)
BITS_PER_BASE = 2
LOWEST_DIGIT = 0b11


@step
def complement(bases: Any) -> Any:
    """A ↔ T and C ↔ G, of one known base or an array of them."""
    return 3 - bases


@step
def own_base(context: Any) -> Any:
    """Of one context, or of an array of them."""
    return context & LOWEST_DIGIT


def contexts_of(codes: Array) -> Array:
    """[is reverse, position]: the context in which a read of each strand meets each position.

    On the reference, an unknown base and one beyond either end count as A.
    """
    known = (codes & LOWEST_DIGIT).astype(np.uint16)
    padded = np.pad(known, CONTEXT_BASES)
    contexts = np.zeros((2, len(codes)), np.uint16)
    forward, reverse = contexts
    for distance in range(CONTEXT_BASES + 1):
        to_the_left = padded[CONTEXT_BASES - distance :][: len(codes)]
        to_the_right = padded[CONTEXT_BASES + distance :][: len(codes)]
        forward |= to_the_left << (BITS_PER_BASE * distance)
        reverse |= complement(to_the_right) << (BITS_PER_BASE * distance)
    return contexts


def spell_context(context: int, length: int) -> str:
    """Its last `length` bases in the order of sequencing, so the site's own comes last."""
    digits = (context // 4**distance % 4 for distance in reversed(range(length)))
    return "".join(LETTERS[digit] for digit in digits)


def contexts_ending_in(letters: str) -> slice:
    """All the contexts whose last bases are spelled so."""
    ending = 0
    for letter in letters:
        ending = 4 * ending + LETTERS.index(letter)
    return slice(ending, CONTEXTS, 4 ** len(letters))
