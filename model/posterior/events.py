"""The events as data: boxes in the plane of θh and θc, each with its share of its event under both priors."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np


class Box(NamedTuple):
    """A range whose ends are equal is a point."""

    event: str
    theta_h: tuple[float, float]
    theta_c: tuple[float, float]
    usual_share: float
    """Of its event, by default. The learned prior refits the somatic shares, which are the spectrum of θc."""
    in_paper: bool = True
    loses_heterozygosity: bool = False
    needs_normal: bool = False
    """Only a normal can vouch for so odd a state. Without one, it would claim every rare somatic variant."""

    @property
    def uniform_weight(self) -> float:
        """The paper's prior has density 1 wherever an event lives."""
        widths = [high - low or 1.0 for low, high in (self.theta_h, self.theta_c)]
        return self.in_paper * widths[0] * widths[1]


SPECTRUM_EDGES = (
    0,
    0.005,
    0.01,
    0.02,
    0.04,
    0.06,
    0.09,
    0.12,
    0.16,
    0.2,
    0.25,
    0.3,
    0.37,
    0.45,
    0.55,
    0.65,
    0.8,
    0.95,
    1,
)


def _usual_spectrum() -> list[float]:
    """Many rare subclones, a clonal peak at one copy of two, a smaller one at both, and some of everything."""
    low, high = np.array(SPECTRUM_EDGES[:-1]), np.array(SPECTRUM_EDGES[1:])
    subclonal = np.sqrt(np.minimum(high, 0.45)) - np.sqrt(np.minimum(low, 0.45))
    return (
        0.45 * subclonal / subclonal.sum() + 0.25 * (low == 0.45) + 0.05 * (high == 1) + 0.25 * (high - low)
    ).tolist()


BOXES = (
    *(
        Box("somatic_tumor", (0, 0), theta_c, share)
        for theta_c, share in zip(pairwise(SPECTRUM_EDGES), _usual_spectrum(), strict=True)
    ),
    Box("germline_het", (0.5, 0.5), (0, 0), 0.02, in_paper=False, loses_heterozygosity=True),
    Box("germline_het", (0.5, 0.5), (0, 0.1), 0.02, loses_heterozygosity=True, needs_normal=True),
    Box("germline_het", (0.5, 0.5), (0.1, 0.45), 0.11),
    Box("germline_het", (0.5, 0.5), (0.45, 0.55), 0.6),
    Box("germline_het", (0.5, 0.5), (0.55, 0.9), 0.11),
    Box("germline_het", (0.5, 0.5), (0.9, 1), 0.04, loses_heterozygosity=True),
    # At great depth, a slight bias of capture or mapping is enough to rule out θh = 1/2 or 1 exactly.
    Box("germline_het", (0.35, 0.65), (0, 1), 0.1, in_paper=False, needs_normal=True),
    Box("germline_hom", (1, 1), (0, 0.95), 0.02, needs_normal=True),
    Box("germline_hom", (1, 1), (0.95, 1), 0.93),
    Box("germline_hom", (0.85, 1), (0.5, 1), 0.05, in_paper=False),
    Box("somatic_normal", (0, 0.5), (0, 1), 1.0),
)

BOUNDS = np.array([(*box.theta_h, *box.theta_c) for box in BOXES], float)
SPECTRUM_BINS = len(SPECTRUM_EDGES) - 1
