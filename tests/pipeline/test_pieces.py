"""However the work is cut and shared out, the result is the same."""

import threading

import pytest

import thetascope as ts
from tests.pipeline.conftest import GENOME
from tests.pipeline.runs import contents
from tests.synthetic import call, mixture, sequence, write_candidates
from thetascope.model.pipeline import loading, scoring
from thetascope.model.reads.alignments import AlignmentFile

COMPARED = ["pos", "ref", "alt", "tumor_alt", "tumor_depth", "normal_alt", "normal_depth"]


@pytest.mark.usefixtures("small_pieces")
@pytest.mark.parametrize(("threads", "beside_thread"), [(2, False), (3, False), (2, True)])
def test_any_number_of_workers(tmp_path, pair, in_pieces, threads, beside_thread, monkeypatch):
    monkeypatch.setattr(threading, "active_count", lambda: 1 + beside_thread)
    assert contents(ts.call(**pair, threads=threads, out=tmp_path / "run")) == contents(in_pieces)


@pytest.mark.usefixtures("small_pieces")
@pytest.mark.parametrize(("limit", "step"), [(1500, 1), (1600, 77)])
def test_any_cut_of_the_loads(tmp_path, pair, in_pieces, limit, step, monkeypatch):
    monkeypatch.setattr(loading, "USUAL_READ_LIMIT", limit)
    monkeypatch.setattr(loading, "READS_PER_CAPPED_FRAGMENT", 0)
    monkeypatch.setattr(scoring, "SHORTEST_STEP", step)
    run = ts.call(**pair, threads=1, out=tmp_path / "run")
    assert contents(run) == contents(in_pieces)
    assert run.manifest.counts == in_pieces.manifest.counts


def test_no_allele_is_lost_or_doubled_at_a_border(tmp_path, pair, in_pieces, border_edits):
    whole = ts.call(**pair, threads=1, out=tmp_path / "run")
    assert whole.calls[COMPARED[:3]].equals(in_pieces.calls[COMPARED[:3]])
    assert (whole.calls[COMPARED[3:]] - in_pieces.calls[COMPARED[3:]]).abs().max().max() <= 2
    somatic = in_pieces.calls.query("prob_somatic_tumor > 0.9")
    assert somatic["length"].abs().tolist() == [max(end - start, len(bases)) for start, end, bases in border_edits]


@pytest.mark.usefixtures("small_pieces")
def test_listed_alleles_at_borders_are_scored_once(tmp_path, pair, border_edits):
    listed = write_candidates(tmp_path / "listed.vcf", GENOME, border_edits)
    calls = ts.call(**pair, candidates=listed, threads=1, out=tmp_path / "run").calls
    assert calls["id"].tolist() == [f"c{number}" for number in range(len(border_edits))]
    assert (calls["prob_somatic_tumor"] > 0.9).all()


def test_many_small_targets(tmp_path, pair, in_pieces):
    starts = range(0, len(GENOME), 40)
    (tmp_path / "targets.bed").write_text("".join(f"chr1\t{start}\t{start + 20}\n" for start in starts))
    calls = ts.call(**pair, regions=tmp_path / "targets.bed", threads=1, out=tmp_path / "run").calls
    # A joined event counts by any of its bases, and the other alleles by their POS.
    last = in_pieces.calls["end"].where(in_pieces.calls["type"] == "MNV", in_pieces.calls["pos"])
    is_inside = ((in_pieces.calls["pos"] - 1) % 40 < 20) | ((last - 1) % 40 < 20)
    assert calls["pos"].tolist() == in_pieces.calls["pos"][is_inside].tolist()


def test_sparse_candidates_read_only_their_surroundings(tmp_path, pair, border_edits, monkeypatch):
    asked, load = [], AlignmentFile.load

    def watched(file, contig, spans, *arguments, **options):
        asked.extend(spans)
        return load(file, contig, spans, *arguments, **options)

    monkeypatch.setattr(AlignmentFile, "load", watched)
    listed = write_candidates(tmp_path / "listed.vcf", GENOME, [border_edits[0], border_edits[-1]])
    ts.call(**pair, candidates=listed, threads=1, out=tmp_path / "run")
    assert asked
    assert all(end <= 4100 or start >= 17_900 for start, end in asked)


@pytest.mark.usefixtures("small_pieces")
def test_a_deletion_over_several_pieces_is_found_once(tmp_path):
    tumor = mixture(GENOME[:12_000], [(1990, 8010, "")], 0.5)
    calls = call(tmp_path, GENOME[:12_000], tumor, sequence(GENOME[:12_000], seed=9)).calls
    assert calls.query("prob_somatic_tumor > 0.5")["length"].abs().tolist() == [6020]
