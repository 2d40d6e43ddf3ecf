"""Merge callers' files into one, ordered by their rank-combination."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import norm

from thetascope.model.candidates.call_files import CallOptions, read_calls
from thetascope.model.candidates.call_list import KEY, CallList, change_of
from thetascope.model.candidates.collect import source_names
from thetascope.model.combining.ranks import Combination, combine_ranks
from thetascope.model.combining.records import records_of
from thetascope.model.errors import UsageError
from thetascope.model.inputs.reference import Reference
from thetascope.model.store.folder import CALLS
from thetascope.model.store.stored_run import StoredRun
from thetascope.model.vcf.escaping import UNSAFE_IN_HEADER, UNSAFE_IN_VALUE, percent_encode
from thetascope.model.vcf.header import REARRANGEMENT_INFO, SYMBOL_LINES, SYMBOLIC_INFO, Field, VcfHeader
from thetascope.model.vcf.output import VcfOutput
from thetascope.model.vcf.rows import VcfRow, as_printed, in_batches

INFO = {
    "RANK_SCORE": Field("1", "Float", "Sum of the callers' decorrelated normal scores, with unit variance"),
    "CALLERS": Field(".", "String", "The files that report the allele"),
    "RANKS": Field(".", "Float", "The rank of the allele in each of CALLERS; 1 is best, and ties share their mean"),
    **SYMBOLIC_INFO,
    **REARRANGEMENT_INFO,
}


class Combined(NamedTuple):
    scores: pd.DataFrame
    """By allele and source, -inf where it is not reported."""
    combination: Combination


def combine_files(
    paths: Sequence[str], reference_path: str, out: str, score_fields: Mapping[str, str], keep_filtered: bool = False
) -> Combined:
    """A run's folder stands for its calls.bcf. `score_fields` is by path or by the file's name."""
    sources = source_names(paths)
    if len(sources) < 2:
        raise UsageError("there is nothing to combine. Give two or more different files.")
    if strays := score_fields.keys() - {*sources, *sources.values()}:
        raise UsageError(f"--score names {min(strays)!r}, which is none of the files. Write it as FILE=FIELD.")
    files = {path: file_of(path) for path in sources}
    with Reference(reference_path) as reference:
        output = VcfOutput(out, [reference.path, *files.values()])
        lists = {}
        for path, source in sources.items():
            options = CallOptions(score_fields.get(path, score_fields.get(source)), keep_filtered)
            lists[source] = read_calls(files[path], reference, options)
        scores = score_table(lists)
        combined = Combined(scores, combine_ranks(scores.to_numpy()))
        header = VcfHeader(
            reference=reference.path,
            contigs=reference.lengths,
            info=INFO,
            other_lines=[*SYMBOL_LINES, *caller_lines(combined)],
        )
        output.write(header, in_batches(rows(combined, least_uncertainties(lists, scores), reference), header))
    return combined


def file_of(path: str) -> str:
    return str(StoredRun.open(path).folder / CALLS) if Path(path).is_dir() else path


def score_table(lists: Mapping[str, CallList]) -> pd.DataFrame:
    """By allele, each source's place for it: higher is better."""
    columns = {
        source: calls.distinct().alleles.set_index(KEY)["score"].rank(method="dense") for source, calls in lists.items()
    }
    return pd.concat(columns, axis=1).fillna(-np.inf).sort_values(["growth", "inserted", "contig", "start"])


def least_uncertainties(lists: Mapping[str, CallList], scores: pd.DataFrame) -> list[int]:
    """By row of `scores`. An allele that any source gives precisely is no guess."""
    alleles = pd.concat(calls.alleles for calls in lists.values())
    return alleles.groupby(KEY)["uncertainty"].min().reindex(scores.index).tolist()


def caller_lines(combined: Combined) -> Iterator[str]:
    combination = combined.combination
    for caller, source in enumerate(combined.scores.columns):
        name = percent_encode(source, UNSAFE_IN_HEADER)
        weight = combination.weights[caller]
        correlations = ",".join(f"{value:.3f}" for value in combination.correlation[caller])
        yield f'##thetascope_caller=<Name="{name}",Weight="{weight:.3f}",Correlations="{correlations}">'


def rows(combined: Combined, uncertainties: Sequence[int], reference: Reference) -> Iterator[VcfRow]:
    combination = combined.combination
    names = np.array([percent_encode(source, UNSAFE_IN_VALUE) for source in combined.scores.columns])
    qualities = -10 * norm.logsf(combination.scores) / np.log(10)
    is_reported = np.isfinite(combined.scores.to_numpy())
    contig_numbers = {contig: number for number, contig in enumerate(reference.lengths)}
    records = [
        record
        for row, key in enumerate(combined.scores.index)
        for record in records_of(row, change_of(*key), uncertainties[row], reference.fetch)
    ]
    records.sort(key=lambda record: (contig_numbers[record.contig], record.spelling.pos))
    for record in records:
        row = record.call
        callers = is_reported[row]
        info = {
            "RANK_SCORE": as_printed(combination.scores[row]),
            "CALLERS": ",".join(names[callers]),
            "RANKS": combination.ranks[row, callers],
            **record.structural_info(),
        }
        yield VcfRow(record.contig, *record.spelling, quality=qualities[row], filter="PASS", info=info, id=record.id)
