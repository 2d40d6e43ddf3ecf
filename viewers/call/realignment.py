"""The weighed fragments against the reference and against the variant haplotype."""

from thetascope.model.inspection.scenes import realignment_scene
from thetascope.viewers.call.reads import ReadsView


class RealignmentView(ReadsView):
    scene_of = staticmethod(realignment_scene)
