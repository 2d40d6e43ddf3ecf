"""The names of the artifact causes, of foreign cells and of counts, in the order that every array uses."""

ARTIFACT_CAUSES = {
    "forward_strand": "only on the forward strand",
    "reverse_strand": "only on the reverse strand",
    "f1r2_orientation": "only in F1R2 pairs (oxidation or FFPE damage)",
    "f2r1_orientation": "only in F2R1 pairs (oxidation or FFPE damage)",
    "read_position": "only near the ends of reads",
    "clipping": "only in clipped reads",
    "paralog": "only in reads that may come from a paralog",
    "shared_noise": "at the same low rate in all samples (stutter or a noisy site)",
    "fold_back": "only in fragments whose end folded back on itself (a hairpin of library preparation)",
    "other_copy": "only in reads with many other mismatches, as from another copy of a repeat",
    "contamination": "at the rate of another person's DNA in the sample",
}

FOREIGN_CELLS = {"tumor_in_normal": "Tumor in the normal", "contamination": "Another person's DNA"}
"""By their setting."""

# Depth includes the undecided fragments, and overlapping mates count on both strands.
COUNTS = ("depth", "ref", "alt", "ref_forward", "ref_reverse", "alt_forward", "alt_reverse", "sampled_out")
