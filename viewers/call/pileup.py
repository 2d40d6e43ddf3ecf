"""The reads as the aligner placed them."""

from thetascope.model.candidates.allele import Fetch
from thetascope.model.evidence.locus import Locus
from thetascope.model.inspection.haplotypes import reference_of
from thetascope.model.inspection.scenes import Scene, pileup_scene
from thetascope.viewers.call.reads import ReadsView


class PileupView(ReadsView):
    def scene_of(self, locus: Locus, fetch: Fetch) -> Scene:
        return pileup_scene(locus, fetch, contigs=list(reference_of(self.state.run).lengths))
