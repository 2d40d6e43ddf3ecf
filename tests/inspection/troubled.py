"""A pair with one false SNV of each kind that the reads can show."""

from tests.evidence.suspects import hairpins, other_copies, pair_of, with_inverted_repeat
from tests.synthetic import call, other_base, random_bases, sequence

GENOME, FOLDED_SNV = with_inverted_repeat(random_bases(5000, 5), 1000)
FOLDED, DIVERGENT, COPIED, FOREIGN = range(4)
"""The index labels of the calls."""
HAIRPINS = 9
OTHER_COPIES = 20
FAMILY_SIZE = 7
CONTAMINATION = 0.1


def snv_at(place):
    return place, place + 1, other_base(GENOME[place])


def family(snv):
    """Unmarked copies of one molecule."""
    places = list(range(snv[0] - 50, snv[0] + 250))
    bases = "".join(snv[2] if place == snv[0] else GENOME[place] for place in places)
    return [read for number in range(FAMILY_SIZE) for read in pair_of(f"family{number}", bases, places, False)]


def without_shared_ends(reads):
    """Chance makes a few pairs with the same two ends, which would count as copies too."""
    names = {(read.start, read.template_length): read.name for read in reads if read.template_length > 0}
    kept = set(names.values())
    return [read for read in reads if read.name in kept]


def call_troubled_pair(folder):
    divergent, copied, foreign = map(snv_at, (2000, 3000, 4000))
    tumor = without_shared_ends(sequence(GENOME, depth=95) + sequence(GENOME, [foreign], depth=8, seed=1))
    tumor += hairpins(GENOME, 1000, FOLDED_SNV, HAIRPINS)
    tumor += other_copies(GENOME, [divergent], OTHER_COPIES, divergence=0.08)
    tumor += family(copied)
    normal = without_shared_ends(sequence(GENOME, depth=60, seed=2))
    candidates = [FOLDED_SNV, divergent, copied, foreign]
    population = folder / "population.vcf"
    population.write_text(
        "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
        f"chr1\t{foreign[1]}\t.\t{GENOME[foreign[0]]}\t{foreign[2]}\t.\t.\tAF=0.4\n"
    )
    return call(folder, GENOME, tumor, normal, candidates, contamination=CONTAMINATION, population_af=population)
