"""Why an ALT allele gets no posteriors."""

SAME_EVENT = "SameEvent"
OUTSIDE_REGIONS = "OutsideRegions"
NO_CHANGE = "NoChange"
# These stay in the output, with the reason as their FILTER.
UNSCORED_REASONS = {
    "Breakend": "A breakend that does not state which side of it is kept, or where its mate lies",
    "Symbolic": "A symbolic allele that states no junction, such as a change in copy number",
    "NoLength": "A symbolic deletion, duplication or inversion without a usable END or SVLEN",
    "NotTandem": "A duplication that is not in tandem",
    "AmbiguousBases": "The new bases, or the reference bases that they substitute, are not all A, C, G or T",
    "TooLong": "More than 100,000 new bases",
    "UnknownContig": "The reference lacks the contig, or that of the mate",
    "OutsideContig": "The allele or its mate reaches beyond the contig, or it leaves none of it",
    SAME_EVENT: "Its reads are those of the rearrangement that PART_OF names, which is called in its place",
    "RefMismatch": "REF differs from the reference",
    # Any other candidate is left out for these two, but a hotspot must be accounted for.
    OUTSIDE_REGIONS: "The hotspot lies outside the regions that were called",
    NO_CHANGE: "The hotspot has no ALT, or one that equals the reference",
}

# These alleles are sound, but the reads of the samples that variants are sought in cannot tell whether they are there.
NOT_COVERED = "NotCovered"
CANNOT_BE_PLACED = "CannotBePlaced"
NO_EVIDENCE_REASONS = {
    NOT_COVERED: "Not covered: no read of the tumor (or of a normal alone) tells whether the allele is there",
    CANNOT_BE_PLACED: "Cannot be placed: the reads at the allele have MAPQ 0 or 1, so they fit another place as well",
}

# These propose no change, so they are only counted.
REFERENCE_BLOCK = "gVCF blocks and records without ALT"
PLACEHOLDER = "placeholder alleles"
OVERLAPPED = "* alleles"
UNCHANGED = "alleles equal to the reference"
