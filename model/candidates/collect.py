"""The candidates of several files as one sorted list, each allele once."""

import gc
import logging
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from thetascope.model.candidates.allele import Allele, spell
from thetascope.model.candidates.candidate import DISCOVERY, Candidate, Opinion, proposing
from thetascope.model.candidates.changes import stated_allele, stated_spelling
from thetascope.model.candidates.genes import GeneReader
from thetascope.model.candidates.junction import Junction
from thetascope.model.candidates.merging import alike, joined
from thetascope.model.candidates.placement import Placement
from thetascope.model.candidates.reader import open_variants
from thetascope.model.candidates.reasons import NO_CHANGE, REFERENCE_BLOCK, UNCHANGED, UNSCORED_REASONS
from thetascope.model.candidates.records import Record
from thetascope.model.candidates.scores import choose_scorer
from thetascope.model.candidates.statements import statements_of
from thetascope.model.errors import InputError, UsageError
from thetascope.model.inputs.reference import Reference

logger = logging.getLogger(__name__)

CONTIG_PUNCTUATION = "!#$&*+./:;=?@^|"


class CandidateSet(NamedTuple):
    candidates: list[Candidate]
    tally: dict[str, dict[str, int]]
    """By file of candidates: its records, its ALT alleles, and what became of each.

    "alleles" is the sum of "scorable" and of the counts under `reasons`. Those "merged" had been listed before,
    as the second of two mates has.
    """


def collect_candidates(
    paths: Sequence[str | Path],
    reference: Reference,
    score_fields: Mapping[str, str] | None = None,
    hotspots: str | None = None,
) -> CandidateSet:
    """Sorted by the reference's contigs, then by position. Contigs that the reference lacks come last."""
    sources = source_names([*paths, hotspots] if hotspots else paths)
    of_hotspots = hotspot_source(paths, hotspots)
    fields = dict(score_fields or {})
    if strays := fields.keys() - {*sources, *sources.values()}:
        raise UsageError(f"a score field is given for {min(strays)!r}, which is none of the files. Check the name.")
    tally: dict[str, Counter[str]] = {source: Counter(records=0, alleles=0) for source in sources.values()}
    by_contig: dict[str, list[Candidate]] = defaultdict(list)
    # Millions of small tuples form no cycles, but the collector would walk them again and again.
    collecting = gc.isenabled()
    gc.disable()
    try:
        for path, source in sources.items():
            field = fields.get(path, fields.get(source))
            are_hotspots = source == of_hotspots
            for candidate in _read(path, source, reference, field, tally[source], are_hotspots):
                by_contig[candidate.contig].append(candidate._replace(is_hotspot=True) if are_hotspots else candidate)
        contigs = [contig for contig in reference.lengths if contig in by_contig]
        contigs += sorted(by_contig.keys() - reference.lengths.keys())
        candidates = [candidate for contig in contigs for candidate in _merged(by_contig.pop(contig), tally)]
    finally:
        if collecting:
            gc.enable()
    callers = [source for path, source in sources.items() if path in map(str, paths)]
    return CandidateSet(candidates, {source: dict(tally[source]) for source in callers})


def source_names(paths: Sequence[str | Path]) -> dict[str, str]:
    """Path -> the file's name, with its folder or a number where names clash. A file given twice counts once."""
    files = {str(path): Path(path).absolute() for path in paths}
    clashes = Counter(file.name for file in set(files.values()))
    names: dict[str, str] = {}
    for path, file in files.items():
        if file in (files[known] for known in names):
            continue
        stem = (file.name if clashes[file.name] == 1 else f"{file.parent.name}/{file.name}").replace(",", "_")
        stem = stem.encode(errors="replace").decode()
        options = (stem, *(f"{stem}.{number}" for number in range(2, len(files) + 3)))
        names[path] = next(name for name in options if name not in (DISCOVERY, *names.values()))
    return names


def hotspot_source(paths: Sequence[str | Path], hotspots: str | None) -> str | None:
    """The name of the list of hotspots, which may be one of the files of candidates too."""
    if not hotspots:
        return None
    names = source_names([*paths, hotspots])
    return next(name for path, name in names.items() if Path(path).absolute() == Path(hotspots).absolute())


def _read(
    path: str, source: str, reference: Reference, field: str | None, tally: Counter[str], are_hotspots: bool
) -> Iterator[Candidate]:
    @lru_cache(maxsize=4096)
    def opinions(status: str, score: float | None) -> tuple[Opinion, ...]:
        return (Opinion(source, sys.intern(status), score),)

    fetch = reference.fetch
    records = scorable = 0
    fates: Counter[str] = Counter()
    scorer = None
    with open_variants(path) as variants:
        placement = Placement(variants.header, reference, path)
        gene_reader = GeneReader(variants.header)
        for record, index, change, uncertainty, _ in statements_of(variants.records, placement):
            if index == 0:
                records += 1
            if are_hotspots and change in (REFERENCE_BLOCK, UNCHANGED):
                change = NO_CHANGE
            if isinstance(change, str):
                fates[change] += 1
                if change not in UNSCORED_REASONS:
                    continue
            else:
                scorable += 1
            scorer = scorer or choose_scorer(variants.header, record, path, field)
            said = opinions(record.filter, scorer(record, index))
            ids = record.ids
            genes = gene_reader.genes(record)
            contig = placement.contigs[record.contig] or quote(record.contig, CONTIG_PUNCTUATION)
            if isinstance(change, str):
                yield Candidate(contig, stated_spelling(record, index), None, ids, genes, said, change)
            elif isinstance(change, Allele):
                spelling = spell(change, fetch, guessed=uncertainty > 0)
                yield Candidate(contig, spelling, change, ids, genes, said, uncertainty=uncertainty)
            elif _stands_at_second(record, index, contig, change):
                yield proposing(change, uncertainty, fetch)._replace(mate_ids=ids, genes=genes, opinions=said)
            else:
                yield proposing(change, uncertainty, fetch)._replace(ids=ids, genes=genes, opinions=said)
    placement.conclude()
    if are_hotspots and not scorable:
        raise _without_hotspots(path, fates)
    tally.update(records=records, alleles=scorable + fates.total(), scorable=scorable, **fates)
    if fates:
        counts = ", ".join(f"{fate}: {count:,}" for fate, count in fates.most_common())
        logger.info("%s: %s of %s alleles can be scored. %s.", source, f"{scorable:,}", f"{tally['alleles']:,}", counts)
    elif not records:
        logger.warning("%s holds no records.", path)


def _without_hotspots(path: str, fates: Counter[str]) -> InputError:
    """With such a list, a run would report no negatives and seem complete."""
    if not fates:
        return InputError(f"{path} lists no hotspots. Check the step that made it, or leave out --hotspots.")
    fate, _ = fates.most_common(1)[0]
    cause = UNSCORED_REASONS.get(fate, fate)
    return InputError(f"{path} lists no hotspot that can be scored ({cause}). Give each a position, REF and ALT.")


def _stands_at_second(record: Record, index: int, contig: str, junction: Junction) -> bool:
    if not junction.turns:
        return contig != junction.first.contig
    stated = stated_allele(record, index, contig)
    if not isinstance(stated, Junction):
        return False  # An <INV> stands at its start.
    assert stated.second is not None
    return stated.first.position > stated.second.position


def _merged(candidates: list[Candidate], tally: dict[str, Counter[str]]) -> Iterator[Candidate]:
    for same in alike(candidates):
        for repeated in same[1:]:
            tally[repeated.opinions[0].source]["merged"] += 1
        yield joined(same)
