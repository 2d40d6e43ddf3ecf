"""Merge callers' files into one, ordered by their rank-combination."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import norm

from thetascope.model.candidates.collect import source_names
from thetascope.model.combining.ranks import Combination, combine_ranks
from thetascope.model.errors import UsageError
from thetascope.model.evaluation.call_files import CallOptions, read_calls
from thetascope.model.evaluation.call_list import CallList, allele_of
from thetascope.model.evaluation.matching import KEY
from thetascope.model.inputs.reference import Reference
from thetascope.model.scans.vcf_file import VcfFile
from thetascope.model.store.header import UNSAFE_IN_HEADER, UNSAFE_IN_VALUE, percent_encode
from thetascope.model.store.stored_run import StoredRun

INFO = {
    "RANK_SCORE": ("1", "Float", "Sum of the callers' decorrelated normal scores, with unit variance"),
    "CALLERS": (".", "String", "The files that report the allele"),
    "RANKS": (".", "Float", "The rank of the allele in each of CALLERS; 1 is best, and ties share their mean"),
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
    files = {path: str(StoredRun.open(path).folder / "calls.bcf") if Path(path).is_dir() else path for path in sources}
    with Reference(reference_path) as reference:
        output = VcfFile(out, reference, list(files.values()))
        lists = {}
        for path, source in sources.items():
            options = CallOptions(score_fields.get(path, score_fields.get(source)), keep_filtered, control_fdr=False)
            lists[source] = read_calls(files[path], reference, options)
        scores = score_table(lists, list(reference.lengths))
        combined = Combined(scores, combine_ranks(scores.to_numpy()))
        output.write(output.header(INFO, caller_lines(combined)), records(combined, output))
    return combined


def score_table(lists: Mapping[str, CallList], contigs: Sequence[str]) -> pd.DataFrame:
    """By allele, in the order of a VCF, each source's place for it: higher is better."""
    columns = {
        source: calls.distinct().alleles.set_index(KEY)["score"].rank(method="dense") for source, calls in lists.items()
    }
    scores = pd.concat(columns, axis=1).fillna(-np.inf)
    keys = scores.index.to_frame(index=False)
    lengths = keys["inserted"].map(len)
    padded = (lengths == 0) | (lengths == keys["growth"])
    keys = keys.assign(contig=pd.Index(contigs).get_indexer(pd.Index(keys["contig"])), start=keys["start"] - padded)
    return scores.iloc[keys.sort_values(KEY).index]


def caller_lines(combined: Combined) -> Iterator[str]:
    _, _, correlation, weights = combined.combination
    for source, weight, row in zip(combined.scores, weights, correlation, strict=True):
        name, correlations = percent_encode(str(source), UNSAFE_IN_HEADER), ",".join(f"{value:.3f}" for value in row)
        yield f'##thetascope_caller=<Name="{name}",Weight="{weight:.3f}",Correlations="{correlations}">'


def records(combined: Combined, output: VcfFile) -> Iterator[str]:
    scores, ranks, _, _ = combined.combination
    names = np.array([percent_encode(source, UNSAFE_IN_VALUE) for source in combined.scores.columns])
    qualities = -10 * norm.logsf(scores) / np.log(10)
    for row, (key, reported) in enumerate(zip(combined.scores.index, np.isfinite(combined.scores.values), strict=True)):
        own_ranks = ",".join(f"{rank:.10g}" for rank in ranks[row, reported])
        info = [f"RANK_SCORE={scores[row]:.6g}", f"CALLERS={','.join(names[reported])}", f"RANKS={own_ranks}"]
        yield output.record(allele_of(*key), qualities[row], "PASS", info)
