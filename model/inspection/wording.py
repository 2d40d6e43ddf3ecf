"""A call in plain words, from its stored row alone."""

from collections.abc import Collection
from typing import Any

from thetascope.model.candidates.reasons import UNSCORED_REASONS
from thetascope.model.vocabulary import ARTIFACT_CAUSES, EVENTS

Row = dict[str, Any]

LONGEST_SPELLED = 8
SUSPECT_ARTIFACT = 0.1
KINDS = {"INS": "insertion", "DEL": "deletion", "DUP": "duplication"}


def place_of(row: Row) -> str:
    return f"{row['contig']}:{row['pos']:,}"


def change_of(row: Row) -> str:
    """Such as "C>T", "2 bp deletion of AG" or "62 bp deletion"."""
    ref, alt, length = row["ref"], row["alt"], row["length"]
    if kind := KINDS.get(row["type"]):
        if length > LONGEST_SPELLED or alt.startswith("<"):
            return f"{length:,} bp {kind}"
        shorter, longer = sorted((ref, alt), key=len)
        return f"{length} bp {kind} of {longer[-length:] if longer.startswith(shorter) else longer[:length]}"
    if row["type"] != "OTHER" and max(len(ref), len(alt)) > LONGEST_SPELLED:
        return f"{len(ref):,} bp replaced by {len(alt):,} bp"
    return (" → " if row["type"] == "OTHER" else ">").join(
        text if len(text) <= 30 else f"{text[:29]}…" for text in (ref, alt)
    )


def events_of(row: Row) -> dict[str, float]:
    return {} if row["unscored"] else {event: row[f"prob_{event}"] for event in EVENTS}


def strands_of(row: Row, sample: str) -> str:
    forward, reverse = row[f"{sample}_alt_forward"], row[f"{sample}_alt_reverse"]
    if forward and reverse:
        return ", on both strands"
    if not (forward or reverse):
        return ""
    return f", {'all ' if forward + reverse > 1 else ''}on the {'forward' if forward else 'reverse'} strand"


def support_in(row: Row, sample: str) -> str:
    alt, depth = row[f"{sample}_alt"], row[f"{sample}_depth"]
    if depth == 0:
        return f"No {sample} fragment covers it"
    if depth == 1:
        return f"The one {sample} fragment {'supports' if alt else 'does not support'} it{strands_of(row, sample)}"
    count = f"{alt:,}" if alt else "None"
    return f"{count} of {depth:,} {sample} fragments support{'s' * (alt < 2)} it{strands_of(row, sample)}"


def sentence_of(row: Row, samples: Collection[str]) -> str:
    """What the reads show, and what the model holds against it."""
    if row["unscored"]:
        reason = UNSCORED_REASONS.get(row["unscored"], row["unscored"])
        return f"Not scored. {reason}."
    sentence = support_in(row, "tumor" if "tumor" in samples else "normal")
    if len(samples) > 1:
        alt, depth = row["normal_alt"], row["normal_depth"]
        count = f"{alt:,}" if alt else "none"
        sentence += f"; {count} of {depth:,} in the normal" if depth else "; the normal has no coverage here"
    if row["prob_artifact"] >= SUSPECT_ARTIFACT and row["artifact_cause"] in ARTIFACT_CAUSES:
        hedge = "looks like" if row["prob_artifact"] > 0.5 else "may be"
        sentence += f"; it {hedge} an artifact, seen {ARTIFACT_CAUSES[row['artifact_cause']]}"
    elif row["prob_absent"] > 0.5 and row["tumor_alt"] + row["normal_alt"]:
        sentence += "; errors explain that better"
    return f"{sentence}."


def mostly_undecided(row: Row) -> bool:
    """Whether the fragments for neither allele outnumber those for the reference."""
    depth, ref, alt = (row[f"tumor_{count}"] + row[f"normal_{count}"] for count in ("depth", "ref", "alt"))
    return depth - ref - alt > ref


def cautions_of(row: Row, samples: Collection[str], is_duplication: bool = False) -> list[str]:
    """What a reviewer must know before trusting the numbers."""
    if row["unscored"]:
        return []
    cautions = []
    if "normal" not in samples:
        cautions.append("Tumor only: without a normal, somatic and germline can hardly be told apart.")
    if "tumor" not in samples:
        cautions.append("Normal only: there is no tumor to be somatic in.")
    if row["loh"]:
        cautions.append("Loss of heterozygosity: the tumor has lost one of the normal's two alleles.")
    if is_duplication and mostly_undecided(row):
        cautions.append(
            "Long tandem duplication: the reference's fragments fit both alleles, so few or none support it."
        )
    sampled = [
        f"{min(99, 100 - 100 * skipped / (row[f'{sample}_depth'] + skipped)):.2g}% of the {sample}"
        for sample in samples
        if (skipped := row[f"{sample}_sampled_out"])
    ]
    if sampled:
        cautions.append(f"Depth was sampled: the counts are of {' and '.join(sampled)}.")
    return cautions


def context_of(row: Row) -> list[str]:
    """The gene, the IDs, the repeat and the population frequency, as far as there are any."""
    facts = [row["gene"], row["id"]]
    if row["repeat_copies"] >= 4:
        facts.append(f"in {row['repeat_copies']} × {row['repeat_unit']}")
    if row["population_af"] > 0:
        facts.append(f"population frequency {row['population_af']:.2g}")
    return [fact for fact in facts if fact]
