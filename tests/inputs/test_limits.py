"""Input at and past the limits, in a process that may use 400 MB and 10 CPU seconds."""

import gzip
import subprocess
import sys

import pytest

from tests.inputs.genome import vcf_text

CAPPED = """
import resource, sys
from thetascope.model.candidates.collect import collect_candidates
from thetascope.model.errors import InputError
from thetascope.model.inputs.reference import Reference
resource.setrlimit(resource.RLIMIT_DATA, (400_000_000, 400_000_000))
resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
try:
    print([each.unscored or each.allele.type for each in collect_candidates([sys.argv[1]], Reference(sys.argv[2]))[0]])
except InputError as error:
    print(error)
"""
MEGABYTE = gzip.compress(b"C" * 1_000_000)
VCF_START = vcf_text("chr1 2 . A C") + "chr1\t5\t.\tA\tA"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
@pytest.mark.parametrize(
    ("before", "megabytes", "after", "outcome"),
    [
        (VCF_START, 2000, "", "line 4: the line is longer than the limit of 20,000,000"),
        ("", 2000, "", "line 1: the line is longer than the limit"),
        (VCF_START, 19, "\t.\t.\t.\n", "['SNV', 'TooLong']"),
        (VCF_START + "C" * 100_000, 0, "\t.\t.\t.\n", "['SNV', 'INS']"),
        ("chr,pos,ref,alt\n1,5,A,A", 19, "\n", "['TooLong']"),
        ("", 19, "\n", "is no VCF"),
    ],
    ids=["endless record", "endless first line", "longest line", "longest insertion", "table", "no list"],
)
def test_limits(write, reference, before, megabytes, after, outcome):
    path = write(gzip.compress(before.encode()) + MEGABYTE * megabytes + gzip.compress(after.encode()))
    done = subprocess.run([sys.executable, "-c", CAPPED, path, reference.path], capture_output=True, text=True)
    assert outcome in done.stdout, done.stderr
