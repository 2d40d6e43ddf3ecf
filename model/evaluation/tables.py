"""Evaluations and comparisons as tables of text. `symbol` is that of the lead sample's frequency, such as θc."""

from collections.abc import Iterator, Sequence
from typing import Any

from tabulate import tabulate

from thetascope.model.evaluation.categories import CATEGORIES

HEADINGS = {
    "nominal_fdr": "Nominal FDR",
    "fdr": "Realised FDR",
    "min_precision": "Precision at least",
    "area": "Area under the curve",
    "rms_error": "RMS error",
    "source": "Run",
}
BINNED = {
    "recall_by_frequency": "True {symbol}",
    "recall_by_depth": "Depth",
    "recall_by_indel_length": "Indel length",
    "frequency_error_by_depth": "Error of {symbol}, by depth",
}
UNKNOWN = {
    "at_nominal_fdr": "Nominal against realised FDR needs posteriors in INFO/PROB_SOMATIC_TUMOR.",
    "recall_by_frequency": "Recall by frequency needs INFO/THETA, AF or VAF in the truth set, or --truth-frequency.",
    "recall_by_depth": "Recall by depth needs the reads (--tumor), or INFO/DP in the truth set.",
    "frequency_error_by_depth": ("The error of {symbol} needs true frequencies, and true calls with AF and DP."),
    "error_categories": "Error categories need the reads (--tumor and --normal).",
}
MNV_NOTE = "An MNV counts as each of its SNVs."


def bin_name(measure: str, row: dict[str, Any]) -> str:
    low = row["min"]
    high = row["below"]
    if measure == "recall_by_indel_length" and low == 0:
        return "SNV"
    if high is None:
        return f"≥{low:g}"
    return f"{low:g}–{high if measure == 'recall_by_frequency' else high - 1:g}"


def heading_of(key: str) -> str:
    """A key of the JSON in words. Any other text is a heading already."""
    if not key.isidentifier():
        return key
    return HEADINGS.get(key) or key.replace("_", " ").capitalize()


def table(rows: Sequence[dict[str, Any]], keys: Sequence[str] = ()) -> str:
    keys = keys or list(rows[0])
    headings = [heading_of(key) for key in keys]
    return tabulate([[row[key] for key in keys] for row in rows], headings, floatfmt=".3f", intfmt=",", missingval="–")


def evaluation_text(result: dict[str, Any], symbol: str) -> str:
    return "\n\n".join(evaluation_parts(result, symbol))


def evaluation_parts(result: dict[str, Any], symbol: str) -> Iterator[str]:
    matching = result["matching"]
    fdr = result["nominal_fdr"]
    yield (
        f"{result['source']} against {result['truth']}: "
        f"{'all calls' if fdr is None else f'the calls accepted at an FDR of {100 * fdr:g}%'}.\n"
        f"Alleles are {'left-aligned' if matching['left_aligned'] else 'trimmed, but not left-aligned'}. Indels of "
        f"{matching['long_indel_min_length']} bp or more match within {matching['position_tolerance']} bp "
        f"and {matching['length_tolerance']:.0%} of their length.\n{MNV_NOTE}"
    )
    yield table([result], ["true_variants", "calls", "false_calls", "missed", "recall", "precision", "fdr"])
    yield table(result["at_precision"])
    if result["at_nominal_fdr"]:
        yield table(result["at_nominal_fdr"], ["nominal_fdr", "fdr", "calls", "false_calls", "recall"])
    for measure, template in BINNED.items():
        if rows := result[measure]:
            heading = template.format(symbol=symbol)
            figures = [key for key in rows[0] if key not in ("min", "below")]
            yield table([{heading: bin_name(measure, row), **row} for row in rows], [heading, *figures])
    if tallies := result["error_categories"]:
        yield table(
            [
                {"error_category": name, **{kind: tally[category] for kind, tally in tallies.items()}}
                for category, name in CATEGORIES.items()
            ]
        )
    if unknown := [sentence for measure, sentence in UNKNOWN.items() if result[measure] is None]:
        yield "\n".join(unknown).format(symbol=symbol)


def comparison_text(result: dict[str, Any], symbol: str) -> str:
    lead = f"The calls accepted at an FDR of {100 * result['nominal_fdr']:g}%. Concordant: found in two or more runs."
    rows = result["by_min_frequency"]
    heading = f"{symbol} at least"
    concordance = table(
        [{heading: row["min_frequency"], **row} for row in rows],
        [heading, "variants", "concordant", "concordance"],
    )
    return "\n\n".join([f"{lead}\n{MNV_NOTE}", table(result["runs"]), concordance])
