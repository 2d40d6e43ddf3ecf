"""No GT contradicts the reads of its sample."""

import math

import pytest

from tests.store.made_up import bcftools, make_run, scored


def reads(sample, ref, alt):
    """The counts, and an estimate with an interval of about the right width."""
    depth = ref + alt
    column = {"tumor": "theta_c", "normal": "theta_h"}[sample]
    share = alt / depth if depth else math.nan
    reach = 1.5 / math.sqrt(depth) if depth else math.nan
    counts = {f"{sample}_ref": ref, f"{sample}_alt": alt, f"{sample}_depth": depth}
    return counts | {column: share, f"{column}_low": max(share - reach, 0), f"{column}_high": min(share + reach, 1)}


@pytest.mark.parametrize(
    ("event", "tumor", "normal", "more", "genotypes"),
    [
        ("somatic_tumor", (21, 0), (30, 0), {}, "0/0 0/0"),
        ("somatic_tumor", (2, 0), (30, 0), {}, "./. 0/0"),
        ("somatic_tumor", (20, 20), (0, 0), {}, "0/1 ./."),
        ("somatic_tumor", (20, 20), (27, 3), {}, "0/1 0/0"),
        ("somatic_tumor", (20, 20), (15, 15), {}, "0/1 ./."),
        ("somatic_tumor", (70, 30), (30, 0), {"theta_c": 1, "theta_c_low": 0.8}, "0/1 0/0"),
        ("germline_het", (20, 20), (3, 0), {}, "0/1 ./."),
        ("germline_het", (0, 40), (0, 30), {}, "1/1 1/1"),
        ("germline_het", (30, 10), (15, 15), {"theta_c": 0, "theta_c_high": 0.2}, "0/1 0/1"),
        ("germline_hom", (4, 96), (0, 30), {}, "1/1 1/1"),
        ("germline_hom", (40, 60), (0, 30), {}, "0/1 1/1"),
        ("germline_hom", (180, 820), (0, 30), {"reverted": True}, "0/1 1/1"),
        ("germline_hom", (40, 0), (0, 30), {"reverted": True}, "0/0 1/1"),
        ("absent", (20, 20), (30, 0), {}, "./. 0/0"),
        ("artifact", (20, 20), (30, 0), {}, "0/0 0/0"),
    ],
)
def test_the_reads_overrule_the_event(tmp_path, event, tumor, normal, more, genotypes):
    run = make_run(tmp_path, [scored(1, event=event, **reads("tumor", *tumor) | reads("normal", *normal) | more)])
    assert bcftools("query", "-f", "[%GT ]", run.folder / "calls.bcf").strip() == genotypes
