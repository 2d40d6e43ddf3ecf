"""What release 939dff6 documents, as literals, and the ways in which a user's program would run it.

These tests must pass with that release and with every later one. They may be added to, but not changed to suit a
later release. They use nothing internal but the command's entry point, and assert no probability that a better model
would change.
"""

import contextlib
import io
from pathlib import Path
from typing import NamedTuple

import pysam

from thetascope import sample_data
from thetascope.app.cli import main

PAIR = {"reference": sample_data.REFERENCE, "tumor": sample_data.TUMOR, "normal": sample_data.NORMAL}
PAIR_OPTIONS = [f"--{name}={path}" for name, path in PAIR.items()]
# It holds the examples clonal_snv, subclonal_snv and deletion.
REGION = "chr1:4,000-20,000"
# It holds the verdicts fail on `deletion` and somatic on `strand_artifact`.
STORED_RUN = Path(__file__).resolve().parents[1] / "store" / "format_1"

EVENTS = ["somatic_tumor", "germline_het", "germline_hom", "somatic_normal", "absent", "artifact"]
GERMLINE = ["germline_het", "germline_hom"]
TYPES = ["SNV", "MNV", "INS", "DEL", "DUP", "COMPLEX"]
SAMPLES = ["tumor", "normal"]
COUNTS = ["depth", "ref", "alt", "ref_forward", "alt_forward", "ref_reverse", "alt_reverse", "sampled_out"]
COLUMNS = [
    *("contig", "pos", "end", "id", "ref", "alt", "type", "length", "unscored"),
    *(f"prob_{event}" for event in EVENTS),
    *("theta_c", "theta_c_low", "theta_c_high", "theta_h", "theta_h_low", "theta_h_high"),
    *("loh", "artifact_cause", "untested", "sources", "gene", "repeat_unit", "repeat_copies", "population_af"),
    *(f"{sample}_{count}" for sample in SAMPLES for count in COUNTS),
]


class Outcome(NamedTuple):
    status: int
    output: str
    errors: str


def attempt(*words):
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.redirect_stderr(io.StringIO()) as errors:
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
    return Outcome(status, output.getvalue(), errors.getvalue())


def thetascope(*words):
    """The output of a command that must succeed."""
    outcome = attempt(*words)
    assert outcome.status == 0, outcome.errors
    return outcome.output


def example(run, name):
    (label,) = run.calls.index[run.calls.id == name]
    return run.calls.loc[label]


def header_of(path):
    with pysam.VariantFile(str(path)) as file:
        return file.header.copy()


def records_of(path):
    with pysam.VariantFile(str(path)) as file:
        return list(file)


def notes_of(path):
    """The header's lines of the form ##key=value."""
    return {line.key: line.value for line in header_of(path).records if line.type == "GENERIC"}


def declared(fields):
    return {name: (field.number, field.type) for name, field in fields.items()}


def alleles(calls):
    return list(zip(calls.contig, calls.pos, calls.ref, calls.alt, strict=True))


def alleles_in(path):
    return [(record.contig, record.pos, *record.alleles) for record in records_of(path)]


def write_vcf(path, *records):
    """Each record is the columns CHROM to INFO, between blanks."""
    lines = ["#CHROM POS ID REF ALT QUAL FILTER INFO", *records]
    path.write_text("##fileformat=VCFv4.2\n" + "".join("\t".join(line.split()) + "\n" for line in lines))
    return path
