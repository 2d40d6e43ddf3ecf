import pytest

from tests.synthetic import call, other_base, random_bases, sequence

GENOME = random_bases(8000, 31)


def snvs(first):
    return [(place, place + 1, other_base(GENOME[place])) for place in range(first, 7500, 300)]


def person(homozygous, heterozygous, seed):
    return sequence(GENOME, homozygous + heterozygous, 20, seed) + sequence(GENOME, homozygous, 20, seed + 1)


@pytest.fixture(scope="module")
def samples():
    return {
        "normal": person(snvs(400), snvs(450), 0),
        "tumor": person(snvs(400), snvs(450) + snvs(500), 2),
        "stranger": person(snvs(550), snvs(600), 4),
        "long": sequence(GENOME, snvs(400), 20, 6, paired=False, read_length=3000),
    }


@pytest.mark.parametrize(
    ("tumor", "normal", "expected"),
    [
        ("normal", "tumor", "swapped"),
        ("tumor", "tumor", "identical"),
        ("stranger", "normal", "different people"),
        ("long", None, "long reads"),
    ],
)
def test_a_suspect_pair_is_named(tmp_path, samples, tumor, normal, expected):
    assert expected in call(tmp_path, GENOME, samples[tumor], samples.get(normal)).manifest.notices[-1]


def test_sound_pairs_get_no_notice(tmp_path, samples, demo_run):
    assert call(tmp_path, GENOME, samples["tumor"], samples["normal"]).manifest.notices == []
    assert not any("seem" in notice or "long reads" in notice for notice in demo_run.manifest.notices)
