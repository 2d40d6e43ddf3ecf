"""An artifact's cause as a clause of the headline, which claims no more than the counts beside it show."""

from typing import Any

from thetascope.model.scenario.scenario import Scenario
from thetascope.model.vocabulary import ARTIFACT_CAUSES

# By cause: what the call looks like, and what shows it.
EXPLANATIONS = {
    "fold_back": (
        "an artifact of library preparation",
        "from fragments whose end folded back on itself (a hairpin)",
    ),
    "other_copy": (
        "another copy of a repeat",
        "whose reads were aligned here and carry other mismatches too",
    ),
    "contamination": (
        "another person's DNA",
        "which would show at about this rate",
    ),
}
OTHER_STRAND = {"forward_strand": "reverse", "reverse_strand": "forward"}


def cause_clause(row: dict[str, Any], scenario: Scenario, witness: str) -> str:
    """Such as "it looks like an artifact, seen only on the forward strand". The row must name a cause."""
    cause = row["artifact_cause"]
    hedge = "looks like" if row["prob_artifact"] > 0.5 else "may be"
    supports = [row[f"{sample.name}_alt"] for sample in scenario.sequenced]
    if cause in EXPLANATIONS:
        what, sign = EXPLANATIONS[cause]
        return f"it {hedge} {what}, {sign}" if any(supports) else f"what hints at it {hedge} {what}"
    if not any(supports):
        return f"what hints at it {hedge} an artifact"
    if cause == "shared_noise" and row["panel_share"] > 0:
        return f"it {hedge} the artifact that the panel of normals lists"
    if cause == "shared_noise" and (len(supports) == 1 or not all(supports)):
        return f"it {hedge} stutter or a noisy site"
    where = ARTIFACT_CAUSES[cause]
    if cause in OTHER_STRAND and row[f"{witness}_alt_{OTHER_STRAND[cause]}"]:
        where = where.replace("only", "mostly")
    return f"it {hedge} an artifact, seen {where}"
