"""All that is learned about one sample before any allele is scored."""

from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from thetascope.model.arrays import Array
from thetascope.model.noise.stutter import StutterModel
from thetascope.model.noise.stutter_tally import tally_stutter
from thetascope.model.noise.substitution_tally import SubstitutionTally, tally_substitutions
from thetascope.model.noise.substitutions import SubstitutionModel
from thetascope.model.reads.batch import ReadBatch
from thetascope.model.reads.pileup import Window, pile_up
from thetascope.model.reads.profile import LibraryProfile, ProfileTally, tally_profile


class SampleTally(NamedTuple):
    """The counts of one window, or the sum of several."""

    profile: ProfileTally
    substitutions: SubstitutionTally
    repeat_sites: Array
    """REPEAT_SITEs."""

    def plus(self, other: "SampleTally") -> "SampleTally":
        return SampleTally(
            self.profile.plus(other.profile),
            self.substitutions.plus(other.substitutions),
            np.concatenate([self.repeat_sites, other.repeat_sites]),
        )


def tally_sample(batch: ReadBatch, window: Window, library_count: int) -> SampleTally:
    pileup = pile_up(batch, window)
    return SampleTally(
        tally_profile(batch, library_count),
        tally_substitutions(batch, window, pileup),
        tally_stutter(batch, window, pileup),
    )


class SampleModel(NamedTuple):
    profile: LibraryProfile
    substitutions: SubstitutionModel
    stutter: StutterModel

    @classmethod
    def estimate(cls, tally: SampleTally, libraries: list[str]) -> "SampleModel":
        return cls(
            LibraryProfile.estimate(tally.profile, libraries),
            SubstitutionModel.estimate(tally.substitutions),
            StutterModel.estimate(tally.repeat_sites),
        )


def longest_fragment_of(models: dict[str, SampleModel]) -> int:
    return max(model.profile.longest_fragment for model in models.values())


def models_to_json(models: dict[str, SampleModel]) -> dict[str, Any]:
    return {
        "profiles": {sample: asdict(model.profile) for sample, model in models.items()},
        "errors": {
            sample: {"substitutions": asdict(model.substitutions), "stutter": asdict(model.stutter)}
            for sample, model in models.items()
        },
    }


def models_from_json(learned: dict[str, Any]) -> dict[str, SampleModel]:
    return {
        sample: SampleModel(
            LibraryProfile(**learned["profiles"][sample]),
            SubstitutionModel(**errors["substitutions"]),
            StutterModel(**errors["stutter"]),
        )
        for sample, errors in learned["errors"].items()
    }
