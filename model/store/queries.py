"""Finding and ordering the rows of a run, at a speed that suits a million of them."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from thetascope.model.candidates.candidate import DISCOVERY
from thetascope.model.columns import distinct, from_texts, numbers

LOCUS = re.compile(r"(?:(.+)[:\s]\s*)?(\d[\d,]{0,17})(?:\s*[-–]\s*(\d[\d,]{0,17}))?")
LAST_NUMBER_OF_A_LIST = r',[^,"\]]*\]'
PASSING = ("PASS", ".", "")


def search(table: pa.Table, contigs: Iterable[str], text: str) -> np.ndarray:
    """By row: it lies on this contig, at this position or in this range, or its ID or gene contains the text."""
    text = text.strip()
    contigs = list(contigs)

    def on(name: str) -> np.ndarray:
        bare = name.strip().lower().removeprefix("chr")
        named = [contig for contig in contigs if contig.lower().removeprefix("chr") == bare]
        return numbers(pc.is_in(table["contig"], value_set=from_texts([name, *named])))

    found = on(text).copy()
    if locus := LOCUS.fullmatch(text):
        start, end = (int(number.replace(",", "")) for number in (locus[2], locus[3] or locus[2]))
        overlaps = (numbers(table["pos"]) <= end) & (numbers(table["end"]) >= start)
        found |= overlaps & on(locus[1]) if locus[1] else overlaps
    for column in ("id", "gene"):
        found |= numbers(pc.match_substring(table[column], text, ignore_case=True))
    return found


def with_text(table: pa.Table | pa.RecordBatch, column: str) -> np.ndarray:
    """By row: the column is not empty."""
    return numbers(pc.binary_length(table[column])) > 0


def has_text(table: pa.Table, column: str) -> bool:
    return bool(with_text(table, column).any())


def sorted_rows(table: pa.Table, column: str, descending: bool) -> np.ndarray:
    """Ties stay in the order of the genome. Empty texts and NaN come last either way."""
    if pa.types.is_string(table[column].type):
        texts, codes = distinct(table[column].combine_chunks())
        places = {text: place for place, text in enumerate(sorted(texts, key=str.lower))} | {"": np.nan}
        values = np.array([places[text] for text in texts], float)[codes]
    else:
        values = numbers(table[column])
    return np.argsort(-values if descending else values, kind="stable")


def disputed(table: pa.Table, hotspot_list: str | None = None) -> np.ndarray:
    """By row: one candidate file passed it, and another filtered it or does not list it.

    Callers split their output, so a file with no SNV, or with nothing else, has no say on that kind. A list of hotspots
    has none at all, since it has not seen the sample.
    """
    without_say = (DISCOVERY, hotspot_list)
    without_scores = pc.replace_substring_regex(table["opinions"], LAST_NUMBER_OF_A_LIST, "]")
    texts, codes = distinct(without_scores.combine_chunks())
    cases, case_of_row = np.unique(2 * codes + numbers(pc.equal(table["type"], "SNV")), return_inverse=True)
    voters: dict[int, set[str]] = defaultdict(set)
    in_favour = []
    for code, is_snv in zip(*np.divmod(cases, 2), strict=True):
        opinions = [opinion for opinion in json.loads(texts[code] or "[]") if opinion[0] not in without_say]
        voters[is_snv] |= {source for source, _ in opinions}
        in_favour.append((is_snv, {source for source, status in opinions if status in PASSING}))
    return np.array([set() < sources < voters[is_snv] for is_snv, sources in in_favour], bool)[case_of_row]
