"""Inversions, junctions and insertions too long to assemble, from reads to the export."""

import random

import pysam
import pytest

from tests.rearranged import BACKWARD, Stretch, call, sequence, unchanged
from tests.synthetic import random_bases
from thetascope.model.candidates.allele import Allele, normalize
from thetascope.model.candidates.junction import LEFTWARD, RIGHTWARD, Breakend, Junction, canonical, spell_breakend
from thetascope.model.pipeline import plan
from thetascope.model.pipeline.reweigh import apply_purity

SIZE = 6000
GENOME = {"chr1": random_bases(SIZE, 41), "chr2": random_bases(SIZE, 42)}
NORMAL = unchanged(GENOME, 30, "normal")
REST = unchanged(GENOME, 35, "rest")
DEPTH = 15
FREQUENCY = DEPTH / (35 + DEPTH)
HEAD = Stretch("chr1", 0, 2000)
TRANSLOCATION = [HEAD, Stretch("chr2", 3000, SIZE)]
TRANSLOCATED = Junction(Breakend("chr1", 2000, RIGHTWARD), Breakend("chr2", 3000, LEFTWARD))
ELEMENT = random_bases(3000, 43)


def fetch(contig, start, end):
    return GENOME[contig][start:end]


def tumor_with(pieces, **options):
    return REST + sequence(GENOME, pieces, DEPTH, "variant", **options)


def inverted(start, end, new=""):
    return [Stretch("chr1", 0, start), new, Stretch("chr1", start, end, BACKWARD), Stretch("chr1", end, SIZE)]


def is_unclipped(reads):
    return all(parts and parts[0].length == len(bases) for bases, parts in reads)


def exported(run):
    run.export(run.folder.with_name("export.vcf"))
    with pysam.VariantFile(run.folder.with_name("export.vcf")) as records:
        return list(records)


def only_call(run):
    accepted = run.accepted()
    assert len(accepted) == 1
    return next(accepted.iterrows())


def assert_is_at(row, junction):
    spelling = spell_breakend(canonical(junction, fetch), fetch)
    assert (row.type, row.pos, row.alt, row.uncertainty) == ("BND", spelling.pos, spelling.alt, 0)


@pytest.mark.parametrize("split_tags", [True, False])
@pytest.mark.parametrize(
    ("first", "second", "new"),
    [(RIGHTWARD, LEFTWARD, ""), (RIGHTWARD, RIGHTWARD, "GATTACA"), (LEFTWARD, LEFTWARD, ""), (LEFTWARD, RIGHTWARD, "")],
)
def test_a_translocation_is_one_call_of_two_records(tmp_path, first, second, new, split_tags):
    head = HEAD if first == RIGHTWARD else Stretch("chr1", 2000, SIZE, BACKWARD)
    tail = Stretch("chr2", 3000, SIZE) if second == LEFTWARD else Stretch("chr2", 0, 3000, BACKWARD)
    run = call(tmp_path, GENOME, tumor_with([head, new, tail], split_tags=split_tags), NORMAL)
    index, row = only_call(run)
    assert_is_at(row, Junction(Breakend("chr1", 2000, first), Breakend("chr2", 3000, second), new))
    assert row.theta_c == pytest.approx(FREQUENCY, abs=0.12)
    assert run.evidence(index).query("sample == 'tumor'").support.eq("alt").sum() == row.tumor_alt

    one, other = exported(run)
    assert (one.contig, other.contig) == ("chr1", "chr2")
    assert (one.info["MATEID"], other.info["MATEID"]) == ((other.id,), (one.id,))


@pytest.mark.parametrize(("length", "new"), [(70, ""), (150, ""), (500, "CTGAC"), (2500, "")])
def test_an_inversion_is_one_record(tmp_path, length, new):
    run = call(tmp_path, GENOME, tumor_with(inverted(2000, 2000 + length, new)), NORMAL)
    index, row = only_call(run)
    assert (row.alt, row.length) == ("<INV>", pytest.approx(length, abs=6))
    assert row.pos == pytest.approx(2000, abs=3)
    assert row.theta_c == pytest.approx(FREQUENCY, abs=0.12)
    assert run.evidence(index).query("sample == 'tumor'").support.eq("alt").sum() == row.tumor_alt


def test_a_fusion_is_somatic_although_a_panel_captures_only_its_second_locus(tmp_path):
    def is_captured(reads):
        return any(part.contig == "chr2" for _, parts in reads for part in parts)

    tumor, normal = ([line for line in lines if "\tchr2\t" in line] for lines in (REST, NORMAL))
    run = call(tmp_path, GENOME, tumor + sequence(GENOME, TRANSLOCATION, DEPTH, "variant", keep=is_captured), normal)
    index, row = only_call(run)
    assert row.theta_c == pytest.approx(FREQUENCY, abs=0.12)
    assert run.evidence(index).query("sample == 'normal'").support.eq("ref").sum() == row.normal_ref > 20


@pytest.mark.parametrize("bait", [2000, 4500, 2700], ids=["start", "far end", "near end"])
@pytest.mark.parametrize("kind", ["deletion", "duplication"])
def test_a_long_allele_is_somatic_whichever_end_a_panel_captures(tmp_path, kind, bait):
    def is_captured(reads):
        return any(
            bait - 200 < part.start + part.length and part.start < bait + 200 for _, parts in reads for part in parts
        )

    ends = (2000, max(bait, 2700))
    leaves, resumes = ends if kind == "deletion" else ends[::-1]
    whole = [Stretch("chr1", 0, SIZE)]
    changed = [Stretch("chr1", 0, leaves), Stretch("chr1", resumes, SIZE)]
    tumor = sequence(GENOME, whole, 35, "rest", keep=is_captured)
    tumor += sequence(GENOME, changed, DEPTH, "variant", keep=is_captured)
    run = call(tmp_path, GENOME, tumor, sequence(GENOME, whole, 30, "normal", keep=is_captured))
    index, row = only_call(run)
    assert (row.length, row.theta_c) == (ends[1] - ends[0], pytest.approx(FREQUENCY, abs=0.12))
    assert run.evidence(index).query("sample == 'normal'").support.eq("ref").sum() == row.normal_ref


@pytest.mark.parametrize(
    "pieces",
    [TRANSLOCATION, [HEAD, Stretch("chr1", 4000, SIZE)]],
    ids=["junction", "deletion"],
)
def test_what_starts_at_a_gap_of_the_reference_is_counted_at_its_other_end(tmp_path, pieces):
    genome = GENOME | {"chr1": fetch("chr1", 0, 2000) + "N" * 500 + fetch("chr1", 2500, SIZE)}
    known = [HEAD, Stretch("chr1", 2500, SIZE), Stretch("chr2", 0, SIZE)]
    tumor, normal = (
        [line for each in known for line in sequence(genome, [each], 35, f"{seed}{each.contig}{each.start}")]
        for seed in "tn"
    )
    _, row = only_call(call(tmp_path, genome, tumor + sequence(genome, pieces, DEPTH, "variant"), normal))
    assert row.theta_c == pytest.approx(FREQUENCY, abs=0.12)


def test_a_pile_of_reads_at_its_far_end_does_not_thin_a_deletion(tmp_path):
    tumor, normal = (sequence(GENOME, [Stretch("chr1", 3500, 4500)], 300, seed) for seed in "tn")
    _, row = only_call(call(tmp_path, GENOME, tumor + tumor_with([HEAD, Stretch("chr1", 4000, SIZE)]), normal + NORMAL))
    assert row.theta_c == pytest.approx(FREQUENCY, abs=0.12)


def test_a_balanced_exchange_does_not_count_its_other_junction_as_reference(tmp_path):
    reciprocal = [Stretch("chr2", 0, 3000), Stretch("chr1", 2000, SIZE)]
    tumor = sequence(GENOME, TRANSLOCATION, 30, "one") + sequence(GENOME, reciprocal, 30, "other")
    assert call(tmp_path, GENOME, tumor, NORMAL).accepted().tumor_ref.tolist() == [0, 0]


def test_a_listed_junction_to_the_origin_of_an_insertion_names_the_insertion(tmp_path):
    tumor = tumor_with([HEAD, Stretch("chr2", 3000, 3300), "A" * 30, Stretch("chr1", 1988, SIZE)])
    records = ["chr1 2000 pair N N[chr2:3001[ . . .", f"chr1 2000 single N N{fetch('chr2', 3000, 3040)}. . . ."]
    run = call(tmp_path, GENOME, tumor, NORMAL, records, discover=True)
    _, insertion = only_call(run)
    echoes = run.calls[run.calls.type == "BND"]
    assert echoes.unscored.tolist() == ["SameEvent"] * 3
    assert set(echoes.part_of) == {f"chr1:{insertion.pos}:{insertion.ref}><INS>"}


def test_a_listed_deletion_that_is_a_base_off_names_the_right_one(tmp_path):
    tumor = tumor_with([HEAD, Stretch("chr1", 3500, SIZE)])
    run = call(tmp_path, GENOME, tumor, NORMAL, ["chr1 2000 given N <DEL> . . END=3502"], discover=True)
    _, right = only_call(run)
    assert run.calls.part_of[run.calls.id == "given"].tolist() == [f"chr1:{right.pos}:{right.ref}><DEL>"]


def test_a_guessed_inversion_with_one_end_is_that_junction(tmp_path):
    tumor = tumor_with([HEAD, Stretch("chr1", 2500, 4000, BACKWARD)])
    _, row = only_call(call(tmp_path, GENOME, tumor, NORMAL, ["chr1 1950 a N <INV> . . END=4040;IMPRECISE"]))
    assert_is_at(row, Junction(Breakend("chr1", 2000, RIGHTWARD), Breakend("chr1", 4000, RIGHTWARD)))


def test_one_turn_alone_is_a_junction_and_no_inversion(tmp_path):
    _, row = only_call(call(tmp_path, GENOME, tumor_with([HEAD, Stretch("chr1", 2500, 4000, BACKWARD)]), NORMAL))
    assert_is_at(row, Junction(Breakend("chr1", 2000, RIGHTWARD), Breakend("chr1", 4000, RIGHTWARD)))


@pytest.mark.parametrize("pieces", [TRANSLOCATION, inverted(2000, 2200), inverted(2000, 4000)])
def test_an_inherited_rearrangement_is_not_somatic(tmp_path, pieces):
    tumor, normal = (unchanged(GENOME, 20, seed) + sequence(GENOME, pieces, 20, seed) for seed in "tn")
    run = call(tmp_path, GENOME, tumor, normal)
    assert run.accepted().empty
    assert len(run.accepted(events="germline_het")) == 1


@pytest.mark.parametrize(
    "element",
    [[ELEMENT], [ELEMENT, "A" * 30], [Stretch("chr2", 3000, 3300), "A" * 30], [Stretch("chr1", 4500, 4800), "A" * 30]],
    ids=["foreign", "with a tail", "copied from another contig", "copied from nearby"],
)
def test_an_insertion_too_long_to_assemble_is_one_call(tmp_path, element):
    doubled = 12
    run = call(tmp_path, GENOME, tumor_with([HEAD, *element, Stretch("chr1", 2000 - doubled, SIZE)]), NORMAL)
    _, row = only_call(run)
    assert (row.type, row.alt, row.length) == ("INS", "<INS>", 0)
    assert row.pos == pytest.approx(2000 - doubled, abs=4)
    assert "SVLEN" not in exported(run)[0].info


def test_an_insertion_is_found_although_one_word_of_it_lies_nearby(tmp_path):
    element = ELEMENT[:20] + fetch("chr1", 2300, 2312) + ELEMENT[32:]
    _, row = only_call(call(tmp_path, GENOME, tumor_with([HEAD, element, Stretch("chr1", 2000, SIZE)]), NORMAL))
    assert (row.alt, row.pos) == ("<INS>", pytest.approx(2000, abs=4))


def test_reads_that_fade_in_a_long_run_are_no_insertion(tmp_path):
    genome = {"chr1": fetch("chr1", 0, 1990) + "T" * 28 + fetch("chr1", 2018, SIZE)}
    faded = [
        [Stretch("chr1", 1500, 2010), ELEMENT[:60]],
        [ELEMENT[100:160] + "T" * 12, Stretch("chr1", 1986, 2500)],
    ]
    tumor = unchanged(genome, 35, "rest")
    tumor += [line for number, pieces in enumerate(faded) for line in sequence(genome, pieces, 30, number)]
    assert "<INS>" not in set(call(tmp_path, genome, tumor, unchanged(genome, 30, "normal")).calls.alt)


def test_adapters_that_face_each_other_are_no_insertion(tmp_path):
    adapter = random_bases(40, 44)
    short = []
    for seed in range(4):
        for stretch in (Stretch("chr1", 1940 - seed, 2000), Stretch("chr1", 2010, 2070 + seed)):
            # A few bases that one read lacks keep the mates from starting alike.
            short += read_through(stretch, adapter, f"a{seed}.{stretch.start}", lost=5)
    run = call(tmp_path, GENOME, REST + short, NORMAL)
    assert "<INS>" not in set(run.calls.alt)


def read_through(stretch, adapter, name, lost):
    """A pair of a fragment shorter than its reads. The reads that face the site run on into the adapter there."""
    bases = fetch(*stretch[:3])
    size = len(bases)
    rows = [
        (99, stretch.start + lost, f"{size - lost}M{len(adapter)}S", stretch.start, size, bases[lost:] + adapter),
        (147, stretch.start, f"{len(adapter)}S{size}M", stretch.start + lost, -size, adapter[::-1] + bases),
    ]
    for flag, start, cigar, mate_start, length, read in rows:
        fields = (name, flag, "chr1", start + 1, 60, cigar, "=", mate_start + 1, length, read, "D" * len(read))
        yield "\t".join(map(str, fields))


def molecule(pieces, seed):
    """One pair, from the two ends of these stretches."""
    size = sum(each.end - each.start for each in pieces)
    return sequence(GENOME, pieces, 200 / size, seed, insert=10 * size)


def hairpins(count, seed):
    """Each place folds back in several molecules, onto what lies a little before it."""
    rng = random.Random(seed)
    lines = []
    for place in rng.sample(range(1000, 5000, 20), count):
        loop = rng.randint(35, 120)
        for _ in range(rng.randint(3, 6)):
            arm = Stretch("chr1", place - loop - rng.randint(100, 200), place)
            copy = Stretch("chr1", place - loop - rng.randint(30, 80), place - loop, BACKWARD)
            lines += molecule([arm, copy], rng.random())
    return lines


@pytest.mark.parametrize("count", [2, 60])
def test_hairpins_do_not_come_back_as_inversions(tmp_path, count):
    run = call(tmp_path, GENOME, REST + hairpins(count, seed=1), NORMAL)
    assert run.accepted(types=["INV", "BND"]).empty
    assert (run.calls.type == "INV").sum() <= 5


def test_what_never_spans_a_short_inversion_is_a_hairpin(tmp_path):
    """These molecules lost the stretch that they copied, so each fits the inversion."""
    tumor = REST.copy()
    for seed in range(12):
        from_left = [Stretch("chr1", 1700 + 7 * seed, 2000), Stretch("chr1", 2030 + 3 * seed, 2120, BACKWARD)]
        from_right = [Stretch("chr1", 2000, 2090 - 3 * seed, BACKWARD), Stretch("chr1", 2120, 2400 - 7 * seed)]
        tumor += molecule(from_left if seed % 2 else from_right, seed)
    calls = call(tmp_path, GENOME, tumor, NORMAL, ["chr1 2000 a N <INV> . . END=2120"]).calls
    assert calls.tumor_alt[0] >= 10
    assert (calls.artifact_cause[0], calls.prob_artifact[0] > 0.5) == ("fold_back", True)


def with_mapq(lines, mapq, contig=None):
    rows = (line.split("\t") for line in lines)
    return ["\t".join([*row[:4], str(mapq) if contig in (None, row[2]) else row[4], *row[5:]]) for row in rows]


def test_pairs_to_an_unplaced_locus_make_no_call(tmp_path):
    pairs = sequence(GENOME, TRANSLOCATION, DEPTH, "variant", keep=is_unclipped)
    run = call(tmp_path, GENOME, REST + with_mapq(pairs, 0, "chr2"), NORMAL)
    assert run.accepted().empty
    assert (run.calls.type == "BND").any()


def test_the_lower_mapq_of_a_junction_is_no_sign_of_a_paralog(tmp_path):
    def crosses(reads):
        return not is_unclipped(reads) or len({parts[0].contig for _, parts in reads}) == 2

    crossing = sequence(GENOME, TRANSLOCATION, DEPTH, "variant", keep=crosses)
    assert only_call(call(tmp_path, GENOME, REST + with_mapq(crossing, 29), NORMAL))[1].prob_artifact < 0.01


def test_an_inversion_stands_out_among_hairpins(tmp_path):
    run = call(tmp_path, GENOME, tumor_with(inverted(2000, 2150)) + hairpins(60, seed=2), NORMAL)
    assert run.accepted(types=["INV", "BND"]).pos.tolist() == [pytest.approx(2000, abs=3)]


@pytest.mark.parametrize(
    ("pieces", "start", "end"), [(TRANSLOCATION, "[chr2:", "["), ([HEAD, Stretch("chr1", 2800, SIZE)], "<DEL", ">")]
)
def test_what_only_pairs_show_is_imprecise(tmp_path, pieces, start, end):
    run = call(tmp_path, GENOME, tumor_with(pieces, keep=is_unclipped), NORMAL)
    assert only_call(run)[1].uncertainty > 0
    record = exported(run)[0]
    low, high = record.info["CIPOS"]
    assert start in record.alts[0] and record.alts[0].endswith(end)
    assert record.info["IMPRECISE"]
    assert record.pos + low <= 2000 <= record.pos + high < 2200


@pytest.mark.parametrize("discover", [False, True])
@pytest.mark.parametrize(
    ("pieces", "record", "kind"),
    [
        (TRANSLOCATION, "chr1 2090 given N N[chr2:2930[ . . IMPRECISE;CIPOS=-150,150", "BND"),
        (TRANSLOCATION, "chr2 3001 given N ]chr1:2000]N . . .", "BND"),
        (inverted(2000, 4000), "chr1 1900 given N <INV> . . END=4080;IMPRECISE", "INV"),
        ([HEAD, Stretch("chr1", 2800, SIZE)], "chr1 1880 given N <DEL> . . END=2900;IMPRECISE", "DEL"),
        ([HEAD, ELEMENT, Stretch("chr1", 2000, SIZE)], "chr1 2020 given N <INS:ME:LINE1> . . .", "INS"),
    ],
)
def test_a_supplied_rearrangement_is_scored_where_the_reads_put_it(tmp_path, pieces, record, kind, discover):
    run = call(tmp_path, GENOME, tumor_with(pieces), NORMAL, [record], discover=discover)
    _, row = only_call(run)
    assert (row.type, row.uncertainty, row.pos) == (kind, 0, pytest.approx(2000, abs=3))
    assert row.sources == "candidates.vcf" + ",discovery" * discover
    assert "given" in {each.id for each in exported(run)}


def test_a_supplied_single_breakend_is_scored(tmp_path):
    record = f"chr1 2000 given N N{ELEMENT[:40]}. . . ."
    run = call(tmp_path, GENOME, tumor_with([HEAD, ELEMENT]), NORMAL, [record])
    _, row = only_call(run)
    assert row.alt.endswith(".")
    assert row.normal_ref == pytest.approx(30, abs=10)
    assert len(exported(run)) == 1


def test_supplied_rearrangements_that_are_not_there_are_absent(tmp_path):
    records = ["chr1 2000 a N N[chr2:3001[ . . .", "chr1 1000 b N <INV> . . END=1200", "chr1 500 c N <INS> . . ."]
    records += ["chr1 3000 d N <INV> . . END=5000;IMPRECISE", "chr2 900 e N NACGTACGTTT. . . ."]
    calls = call(tmp_path, GENOME, REST, NORMAL, records).calls
    assert len(calls) == len(records) + 1
    assert (calls.prob_absent > 0.99).all()
    assert (calls.tumor_ref > 10).all()


@pytest.mark.parametrize("discover", [False, True])
def test_the_listed_junctions_of_an_inversion_are_one_call(tmp_path, discover):
    records = ["chr1 2000 a N N]chr1:4000] . . .", "chr1 2001 b N [chr1:4001[N . . ."][: 2 - discover]
    _, row = only_call(call(tmp_path, GENOME, tumor_with(inverted(2000, 4000)), NORMAL, records, discover=discover))
    assert row.length == normalize(Allele("chr1", 2000, 4000, "", inverted=True), fetch).length
    assert row.id == ("a" if discover else "a;b")


def test_callers_that_share_an_id_get_mates_of_their_own(tmp_path):
    records = ["chr1 2000 x N N[chr2:3001[ . . .", "chr1 4000 x N N[chr2:1001[ . . ."]
    calls = call(tmp_path, GENOME, REST, NORMAL, records).calls
    first_ids = [name.split(";")[0] for name in calls.id]
    assert len(set(first_ids)) == 4
    assert sorted(calls.mate_id) == sorted(first_ids)


def test_the_rows_are_sorted_whatever_the_workers_and_survive_a_new_purity(tmp_path, monkeypatch):
    monkeypatch.setattr(plan, "PIECE_SIZE", 1500)
    tumor = tumor_with(inverted(1000, 4000)) + sequence(GENOME, TRANSLOCATION, DEPTH, "other")
    one, two = (call(tmp_path / str(threads), GENOME, tumor, NORMAL, threads=threads) for threads in (1, 2))
    assert one.calls.equals(two.calls)
    assert one.calls[["contig", "type"]].to_numpy().tolist() == [["chr1", "INV"], ["chr1", "BND"], ["chr2", "BND"]]
    apply_purity(one, 0.5)
    assert len(exported(type(one).open(one.folder))) == 3


def test_a_region_over_either_locus_finds_the_junction(tmp_path):
    run = call(tmp_path, GENOME, tumor_with(TRANSLOCATION), NORMAL, regions="chr2:2500-3500")
    assert_is_at(only_call(run)[1], TRANSLOCATED)


def test_a_deletion_of_over_a_megabase_is_found(tmp_path):
    gap = 1_200_000
    genome = {"chr1": GENOME["chr1"] + "N" * gap + GENOME["chr2"]}
    second = SIZE + gap
    ends = (Stretch("chr1", 0, SIZE), Stretch("chr1", second, second + SIZE))
    tumor, normal = (
        [line for end in ends for line in sequence(genome, [end], 30, f"{seed}{end.start}")] for seed in "tn"
    )
    tumor += sequence(genome, [HEAD, Stretch("chr1", second + 3000, second + SIZE)], DEPTH, "variant")
    _, row = only_call(call(tmp_path, genome, tumor, normal))
    assert (row.alt, row.length) == ("<DEL>", second + 1000)
