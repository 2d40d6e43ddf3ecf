"""A reference small enough to count on, and writers of the files that are read against it."""

#       1        10        20        30        40
FIRST = "GATTACAGGCCCCCTAGCATGTCAAGCTTGACNNNRacgtacgGATC" + "TGCAAGTCCGATAGCTTACG" * 200
CONTIGS = {"chr1": FIRST, "chr2": "TTGACCGTAGGCTAAGTC", "chrM": "GATCACAGGT", "HLA-A*01:01": "ACGTTGCA"}
COLUMNS = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"


def fasta_text():
    return "".join(f">{name}\n{bases}\n" for name, bases in CONTIGS.items())


def vcf_text(*records, header=()):
    """Records are written with blanks between the columns, and may stop after ALT."""
    rows = [[*fields, *"..."[len(fields) - 5 :]] for fields in map(str.split, records)]
    return "\n".join(["##fileformat=VCFv4.2", *header, COLUMNS, *map("\t".join, rows)]) + "\n"


def summary(found):
    return [(each.contig, each.spelling.pos, each.spelling.ref, each.spelling.alt) for each in found.candidates]
