"""The few best places of a read on a haplotype, and how well it fits at each."""

from typing import NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.jit import step

PLACES = 3
"""Kept for each read and haplotype, since a read in a tandem duplication fits more than one copy. A guess: the two
copies, and one to spare."""
BEST = 0
"""The places are sorted by their fit."""
PLACE = np.dtype([("diagonal", "i8"), ("log_likelihood", "f8")])
"""The diagonal is where the read's first base lies on the haplotype."""
NOWHERE = -(1 << 40)
IMPOSSIBLE = -1e9
"""The diagonal and the log likelihood of an empty place. Both are finite, so that they can be subtracted."""

MATES = 2
FIRST_READ, SECOND_READ = range(MATES)
"""The reads at a fragment's rows `first` and `second`."""
OWNER = np.dtype([("fragment", "i8"), ("mate", "i8")])


class PlacedReads(NamedTuple):
    places: Array
    """[fragment, mate, haplotype, place] of PLACE"""
    lengths: Array
    """[fragment, mate]; 0 where there is no read."""
    tasks: Array
    """[task] of TASK: the fits that are left for the pair HMM."""
    owners: Array
    """[task] of OWNER: whose read each task is."""


@step
def clear(places: Array) -> None:
    """`places` is [haplotype, place]."""
    for haplotype in range(len(places)):
        for rank in range(PLACES):
            places[haplotype, rank].diagonal = NOWHERE
            places[haplotype, rank].log_likelihood = IMPOSSIBLE


@step
def keep_if_better(places: Array, diagonal: int, log_likelihood: float) -> None:
    """Insert into `places` [place]. Each place that is displaced moves down in its turn."""
    for rank in range(PLACES):
        place = places[rank]
        if log_likelihood > place.log_likelihood:
            displaced_diagonal = place.diagonal
            displaced_fit = place.log_likelihood
            place.diagonal = diagonal
            place.log_likelihood = log_likelihood
            diagonal = displaced_diagonal
            log_likelihood = displaced_fit


@step
def apply_tasks(placed: PlacedReads) -> None:
    """The pair HMM's result replaces the best place's fit. The other places keep their distance from it."""
    for index in range(len(placed.tasks)):
        task = placed.tasks[index]
        owner = placed.owners[index]
        places = placed.places[owner.fragment, owner.mate, task.haplotype]
        for rank in range(BEST + 1, PLACES):
            if places[rank].diagonal != NOWHERE:
                places[rank].log_likelihood += task.log_likelihood - places[BEST].log_likelihood
        places[BEST].log_likelihood = task.log_likelihood
