import random

import pytest

import thetascope as ts
from tests.synthetic import other_base, random_bases, sequence, write_bam, write_reference
from thetascope.model.pipeline import plan

GENOME = random_bases(24_000, 11)
SMALL_PIECE = 2000


@pytest.fixture(scope="session")
def border_edits():
    """A somatic allele at, beside or across each border of small pieces: (start, end, inserted) from the border."""
    shapes = [(-1, 0, None), (0, 1, None), (-1, 1, None), (0, 4, ""), (1, 5, ""), (-30, 50, ""), (-400, 500, "")]
    shapes += [(0, 0, "GATTACA"), (0, 0, random_bases(60, 4)), (-5, 200, "")]
    edits = []
    for number, (start, end, inserted) in enumerate(shapes, 1):
        start, end = start + number * SMALL_PIECE, end + number * SMALL_PIECE
        edits.append((start, end, "".join(map(other_base, GENOME[start:end])) if inserted is None else inserted))
    return edits


@pytest.fixture(scope="session")
def pair(tmp_path_factory, border_edits):
    folder = tmp_path_factory.mktemp("pair")
    places = [number * SMALL_PIECE + random.Random(number).randrange(700, 1300) for number in range(11)]
    germline = [(place, place + 1, other_base(GENOME[place])) for place in places]
    tumor = sequence(GENOME, germline + border_edits, 25, 1) + sequence(GENOME, (), 25, 2)
    normal = sequence(GENOME, germline, 15, 3) + sequence(GENOME, (), 15, 4)
    return {
        "reference": write_reference(folder / "ref.fa", GENOME),
        "tumor": write_bam(folder / "tumor.bam", GENOME, tumor),
        "normal": write_bam(folder / "normal.bam", GENOME, normal),
    }


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(plan, "PIECE_SIZE", SMALL_PIECE)


@pytest.fixture(scope="session")
def in_pieces(tmp_path_factory, pair):
    """The pair, called in twelve pieces by one worker without interruption."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plan, "PIECE_SIZE", SMALL_PIECE)
        return ts.call(**pair, threads=1, out=tmp_path_factory.mktemp("pieces") / "run")
