"""The reads as the aligner placed them."""

from thetascope.model.inspection.scenes import pileup_scene
from thetascope.viewers.call.reads import ReadsView


class PileupView(ReadsView):
    scene_of = staticmethod(pileup_scene)
