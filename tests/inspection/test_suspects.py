"""Fold-backs, other copies of a repeat and unmarked duplicates, as the inspection shows them."""

import numpy as np
import pytest

from tests.inspection import troubled
from thetascope.model.inspection.counts import copies_of_variant, read_account, suspect_counts
from thetascope.model.inspection.fragments import fragment_names, unmarked_copies
from thetascope.model.inspection.haplotypes import reference_of
from thetascope.model.inspection.read_detail import unweighed_detail
from thetascope.model.inspection.what_if import Assumptions, kept_fragments
from thetascope.model.inspection.wording import sentence_of
from thetascope.model.pipeline.recompute import recompute_locus


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return troubled.call_troubled_pair(tmp_path_factory.mktemp("troubled"))


@pytest.mark.parametrize(
    ("index", "words"),
    [
        (troubled.FOLDED, "folded back on itself"),
        (troubled.DIVERGENT, "another copy of a repeat"),
        (troubled.FOREIGN, "another person's DNA"),
    ],
)
def test_the_headline_names_the_cause(run, index, words):
    assert words in sentence_of(run.row(index), run.scenario)


@pytest.mark.parametrize(
    ("index", "cause", "mark", "prefix"),
    [(troubled.FOLDED, "fold_back", "folded", "hairpin"), (troubled.DIVERGENT, "other_copy", "divergent", "copy")],
)
def test_the_planted_fragments_are_marked_counted_and_dropped(run, index, cause, mark, prefix):
    fragments = run.evidence(index)
    planted = fragments["name"].str.startswith(prefix)
    marked = fragments["suspicion"] == mark
    assert marked[planted].mean() > 0.8
    assert set(fragments["suspicion"][~planted]) == {""}

    locus = recompute_locus(run, index)
    for_variant = fragments["support"] == "alt"
    expected = (
        mark,
        (marked & for_variant).sum(),
        for_variant.sum(),
        (marked & ~for_variant).sum(),
        (~for_variant).sum(),
    )
    assert suspect_counts(locus) == {cause: expected}
    kept = kept_fragments(locus, Assumptions(1.0, "learned", drops_suspects=True))
    assert np.concatenate(list(kept.values())).tolist() == (~marked).tolist()


def test_the_copies_of_a_molecule_are_accounted_for(run):
    copies = troubled.FAMILY_SIZE - 1
    fragments = run.evidence(troubled.COPIED)
    assert fragments.loc[fragments["support"] == "alt", "copies"].tolist() == [copies]

    locus = recompute_locus(run, troubled.COPIED)
    tumor = locus.samples["tumor"]
    account = {entry.label: entry.number for entry in read_account(tumor, locus.allele)}
    assert (account["unmarked copies of another fragment"], account["uninformative"]) == (-copies, 0)
    assert copies_of_variant(locus) == copies

    rows = np.flatnonzero(unmarked_copies(tumor)).tolist()
    names = {tumor.batch.name(row) for row in rows}
    family = {f"family{number}" for number in range(troubled.FAMILY_SIZE)}
    assert names == family - set(fragment_names(tumor, tumor.fragments))
    assert "unmarked copy" in unweighed_detail(locus, reference_of(run).fetch, "tumor", rows[0]).left_out
