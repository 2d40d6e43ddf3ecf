"""What is expected of each artifact cause before the run is seen."""

from typing import NamedTuple


class CausePrior(NamedTuple):
    per_heterozygous: float
    """The default rate, over that of heterozygous variants of the same class. A guess, which the fit overrules."""
    uniform_weight: float
    """Each kind of artifact weighs as much as an event. These were chosen while looking at hard real loci."""
    is_damage: bool = False
    is_mimicked: bool = False
    """Clusters of inherited variants often pass for it, so a few calls must not raise its rate much."""


CAUSE_PRIORS = {
    # Mirror images are one kind, and share its weight.
    "forward_strand": CausePrior(1e-3, 0.5),
    "reverse_strand": CausePrior(1e-3, 0.5),
    "f1r2_orientation": CausePrior(3e-4, 0.5, is_damage=True),
    "f2r1_orientation": CausePrior(3e-4, 0.5, is_damage=True),
    "read_position": CausePrior(1e-3, 1.0),
    "clipping": CausePrior(2e-3, 1.0),
    "paralog": CausePrior(4e-3, 1.0, is_mimicked=True),
    # Noise lives on about a tenth of the range of rates.
    "shared_noise": CausePrior(1e-2, 0.1),
    "fold_back": CausePrior(4e-3, 1.0),
    "other_copy": CausePrior(4e-3, 1.0),
    # Its rate follows the patient's own variants, and only a run with a stranger's DNA has it.
    "contamination": CausePrior(0.0, 0.0),
}
