"""A call in plain words, from its stored row alone."""

from typing import Any

from thetascope.model.candidates.reasons import UNSCORED_REASONS
from thetascope.model.scenario.parts import Sample
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.vocabulary import ARTIFACT_CAUSES

Row = dict[str, Any]

LONGEST_SPELLED = 8
SUSPECT_ARTIFACT = 0.1
KINDS = {"INS": "insertion", "DEL": "deletion", "DUP": "duplication"}
WITHOUT_NORMAL = "Tumor only: without a normal, somatic and germline can hardly be told apart."


def capital(name: str) -> str:
    """Unlike `str.capitalize`, it leaves "PBMC" as it is."""
    return name[:1].upper() + name[1:]


def place_of(row: Row) -> str:
    return f"{row['contig']}:{row['pos']:,}"


def change_of(row: Row) -> str:
    """Such as "C>T", "2 bp deletion of AG" or "62 bp deletion"."""
    ref = row["ref"]
    alt = row["alt"]
    length = row["length"]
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


def events_of(row: Row, scenario: Scenario) -> dict[str, float]:
    if row["unscored"]:
        return {}
    return {event: row[f"prob_{event}"] for event in scenario.labels}


def total_count(row: Row, scenario: Scenario, count: str) -> int:
    """One of the COUNTS, over all samples."""
    return sum(row[f"{sample.name}_{count}"] for sample in scenario.sequenced)


def best_witness(row: Row, scenario: Scenario) -> Sample:
    """Of the samples that variants are sought in, the one with most fragments for this variant."""
    return max(scenario.subjects, key=lambda sample: row[f"{sample.name}_alt"])


def strands_of(row: Row, sample: str) -> str:
    forward = row[f"{sample}_alt_forward"]
    reverse = row[f"{sample}_alt_reverse"]
    if forward and reverse:
        return ", on both strands"
    if not (forward or reverse):
        return ""
    return f", {'all ' if forward + reverse > 1 else ''}on the {'forward' if forward else 'reverse'} strand"


def support_in(row: Row, sample: str) -> str:
    alt = row[f"{sample}_alt"]
    depth = row[f"{sample}_depth"]
    if depth == 0:
        return f"No {sample} fragment covers it"
    if depth == 1:
        return f"The one {sample} fragment {'supports' if alt else 'does not support'} it{strands_of(row, sample)}"
    count = f"{alt:,}" if alt else "None"
    return f"{count} of {depth:,} {sample} fragments support{'s' * (alt < 2)} it{strands_of(row, sample)}"


def brief_support_in(row: Row, sample: str) -> str:
    alt = row[f"{sample}_alt"]
    depth = row[f"{sample}_depth"]
    if depth == 0:
        return f"the {sample} has no coverage here"
    count = f"{alt:,}" if alt else "none"
    return f"{count} of {depth:,} in the {sample}"


def sentence_of(row: Row, scenario: Scenario) -> str:
    """What the reads show, and what the model holds against it."""
    if row["unscored"]:
        reason = UNSCORED_REASONS.get(row["unscored"], row["unscored"])
        return f"Not scored. {reason}."
    witness = best_witness(row, scenario)
    clauses = [support_in(row, witness.name)]
    clauses += [brief_support_in(row, sample.name) for sample in scenario.sequenced if sample != witness]
    if row["prob_artifact"] >= SUSPECT_ARTIFACT and row["artifact_cause"] in ARTIFACT_CAUSES:
        hedge = "looks like" if row["prob_artifact"] > 0.5 else "may be"
        clauses.append(f"it {hedge} an artifact, seen {ARTIFACT_CAUSES[row['artifact_cause']]}")
    elif row["prob_absent"] > 0.5 and total_count(row, scenario, "alt"):
        clauses.append("errors explain that better")
    return "; ".join(clauses) + "."


def mostly_undecided(row: Row, scenario: Scenario) -> bool:
    """Whether the fragments for neither allele outnumber those for the reference."""
    for_reference = total_count(row, scenario, "ref")
    decided = for_reference + total_count(row, scenario, "alt")
    return total_count(row, scenario, "depth") - decided > for_reference


def sampled_shares(row: Row, scenario: Scenario) -> list[str]:
    """Such as "3.9% of the blood", for each sample that the depth cap thinned."""
    shares = []
    for sample in scenario.sequenced:
        if skipped := row[f"{sample.name}_sampled_out"]:
            available = row[f"{sample.name}_depth"] + skipped
            percent = min(99, 100 - 100 * skipped / available)
            shares.append(f"{percent:.2g}% of the {sample.name}")
    return shares


def cautions_of(row: Row, scenario: Scenario, is_duplication: bool = False) -> list[str]:
    """What a reviewer must know before trusting the numbers."""
    if row["unscored"]:
        return []
    cautions = []
    if not scenario.normals:
        cautions.append(WITHOUT_NORMAL)
    if not scenario.tumors:
        cautions.append("Normal only: there is no tumor to be somatic in.")
    if row["loh"]:
        which = "a" if len(scenario.tumors) > 1 else "the"
        cautions.append(f"Loss of heterozygosity: {which} tumor has lost one of the normal's two alleles.")
    if is_duplication and mostly_undecided(row, scenario):
        cautions.append(
            "Long tandem duplication: the reference's fragments fit both alleles, so few or none support it."
        )
    if sampled := sampled_shares(row, scenario):
        cautions.append(f"Depth was sampled: the counts are of {' and '.join(sampled)}.")
    return cautions


def purity_label(tumor: Sample, scenario: Scenario) -> str:
    return f"Purity of the {tumor.name}" if len(scenario.tumors) > 1 else "Purity"


def context_of(row: Row) -> list[str]:
    """The gene, the IDs, the repeat and the population frequency, as far as there are any."""
    facts = [row["gene"], row["id"]]
    if row["repeat_copies"] >= 4:
        facts.append(f"in {row['repeat_copies']} × {row['repeat_unit']}")
    if row["population_af"] > 0:
        facts.append(f"population frequency {row['population_af']:.2g}")
    return [fact for fact in facts if fact]
