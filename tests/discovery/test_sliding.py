"""A run of A with a SNP in it, and reads in which the run has slipped."""

from tests.discovery.proposing import GENOME, RUN_AT, allele, copies, discover_in
from tests.noise.learning import batch_of

START = RUN_AT - 40
SNP_AT = RUN_AT + 5
SNP = allele(SNP_AT, SNP_AT + 1, "G")
LOSS = allele(RUN_AT, RUN_AT + 1)
GAIN = allele(RUN_AT, RUN_AT, "A")
REFERENCE = GENOME[START : START + 100]


def with_base(bases, position, base):
    return bases[: position - START] + base + bases[position - START + 1 :]


WITH_SNP = with_base(REFERENCE, SNP_AT, "G")


def known_alleles(reads):
    """The candidates and the slips, among reads of which half have the SNP."""
    others = copies(15, START, "100M", REFERENCE) + copies(15, START, "100M", WITH_SNP)
    return set(discover_in({"sample": batch_of(GENOME, others + reads)}, ["sample"]).support)


def test_a_slip_beside_a_snp_proposes_no_second_snv():
    """The run is shorter after the SNP. The aligner puts the gap before it, which moves the mismatch by one."""
    shorter = with_base(WITH_SNP, SNP_AT + 1, "")
    assert known_alleles(copies(4, START, "40M1D59M", shorter)) == {SNP, LOSS}


def test_an_insertion_that_holds_a_snp_is_a_slip_beside_it():
    longer = with_base(WITH_SNP, SNP_AT, "GA")
    assert known_alleles(copies(4, START, "45M1I55M", longer)) == {SNP, allele(SNP_AT + 1, SNP_AT + 1, "A")}


def test_an_insertion_swallows_no_error():
    longer = with_base(with_base(REFERENCE, RUN_AT + 10, "T"), RUN_AT, "AA")
    assert allele(RUN_AT + 11, RUN_AT + 11, "T") not in known_alleles(copies(2, START, "40M1I60M", longer))
    assert GAIN in known_alleles(copies(2, START, "40M1I60M", longer))


def test_an_insertion_of_its_own_stays():
    inserted = with_base(REFERENCE, RUN_AT + 10, "TA")
    assert known_alleles(copies(4, START, "50M1I50M", inserted)) == {SNP, allele(RUN_AT + 10, RUN_AT + 10, "T")}


def test_an_indel_and_an_snv_of_its_own_stay():
    both = with_base(with_base(REFERENCE, RUN_AT + 10, "T"), RUN_AT, "")
    assert known_alleles(copies(4, START, "40M1D59M", both)) == {SNP, LOSS, allele(RUN_AT + 10, RUN_AT + 11, "T")}
