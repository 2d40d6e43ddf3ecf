"""A small genome, and VCF files written against it."""

import random

_LETTERS = "".join(random.Random(5).choices("ACGT", k=2000))
# Positions 101 to 110, counted from 1, are GCACACACAT.
GENOME = f"{_LETTERS[:100]}GCACACACAT{_LETTERS[110:]}"


def write_genome(folder):
    (folder / "genome.fa").write_text(f">chr1\n{GENOME}\n")
    return str(folder / "genome.fa")


def substitution(pos, length=1):
    ref = GENOME[pos - 1 :][:length]
    return pos, ref, ref.translate(str.maketrans("ACGT", "CGTA"))


def deletion(pos, length):
    return pos, GENOME[pos - 1 : pos + length], GENOME[pos - 1]


def write_vcf(path, records, header=(), contig="chr1", samples=""):
    """A record is (pos, ref, alt), and then as many of QUAL, FILTER, INFO, FORMAT and samples as it needs."""
    lines = ["##fileformat=VCFv4.2", *header, f"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO{samples}"]
    for pos, *rest in records:
        lines.append("\t".join(map(str, [contig, pos, ".", *rest, *["."] * (5 - len(rest))])))
    path.write_text("\n".join(lines) + "\n")
    return str(path)
