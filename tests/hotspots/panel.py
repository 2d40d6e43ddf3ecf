"""A made-up pair with a hotspot for each outcome."""

from dataclasses import replace

import thetascope as ts
from tests.synthetic import mixture, other_base, random_bases, sequence, write_bam, write_reference

GENOME = random_bases(9000, seed=21)
MARKUP = "=1+1<img src=x onerror=alert(1)>"
# By the ID of each hotspot, its position from 0.
PLACES = {
    "driver": 700,
    "inherited": 1400,
    "clean": 2100,
    "part": 2800,
    "uncovered": 3500,
    "unplaced": 4200,
    "shallow": 4900,
    "one_strand": 5600,
    "wrong_ref": 6300,
    "no_change": 7000,
    "outside": 8500,
}
REGIONS = "chr1:1-8000"
OUTCOMES = {
    "driver": "found",
    "inherited": "not_accepted",
    "clean": "excluded",
    "part": "part_of_another",
    "uncovered": "not_covered",
    "unplaced": "not_placeable",
    "shallow": "too_shallow",
    "one_strand": "not_accepted",
    "wrong_ref": "not_scored",
    "no_change": "not_scored",
    "outside": "not_scored",
    "elsewhere": "not_scored",
}


def substitution(name, length=1):
    start = PLACES[name]
    return start, start + length, "".join(map(other_base, GENOME[start : start + length]))


def reaches(read, name):
    return PLACES[name] - 100 < read.start <= PLACES[name]


def with_allele(read, name):
    offset = PLACES[name] - read.start
    return replace(read, bases=read.bases[:offset] + substitution(name)[2] + read.bases[offset + 1 :])


def tumor_reads():
    edits = [substitution("driver"), substitution("inherited"), substitution("part", 2)]
    reads = mixture(GENOME, edits, 0.5, depth=80, paired=False, error_rate=0)
    shallow = [read for read in reads if reaches(read, "shallow")][-4:]
    reads = [read for read in reads if not (reaches(read, "uncovered") or reaches(read, "shallow"))]
    reads = [replace(read, mapq=0) if reaches(read, "unplaced") else read for read in reads]
    reads = [with_allele(read, "one_strand") if reaches(read, "one_strand") and read.flag else read for read in reads]
    return reads + shallow


def write_hotspots(path):
    lines = ["chrom\tpos\tid\tref\talt\tgene"]
    for name, place in PLACES.items():
        ref = other_base(GENOME[place], 2) if name == "wrong_ref" else GENOME[place]
        alt = ref if name == "no_change" else other_base(GENOME[place])
        lines.append(f"chr1\t{place + 1}\t{name}\t{ref}\t{alt}\t{MARKUP if name == 'clean' else 'KRAS'}")
    lines.append("chr9\t100\telsewhere\tA\tC\tJAK2")
    path.write_text("\n".join(lines) + "\n")
    return path


def write_inputs(folder):
    normal = sequence(GENOME, [substitution("inherited")], 20, 5, paired=False, error_rate=0)
    normal += sequence(GENOME, (), 20, 6, paired=False, error_rate=0)
    return {
        "reference": write_reference(folder / "ref.fa", GENOME),
        "tumor": write_bam(folder / "tumor.bam", GENOME, tumor_reads()),
        "normal": write_bam(folder / "normal.bam", GENOME, normal),
        "hotspots": write_hotspots(folder / "list.tsv"),
        "regions": REGIONS,
    }


def call(inputs, out, **changes):
    return ts.call(**inputs | changes, out=out, threads=1)


def index_of(run, name):
    return int(run.calls.index[run.calls.id == name][0])
