"""What the callers behind a run's candidates said of one allele."""

import json
from typing import TYPE_CHECKING, Any

from thetascope.model.candidates.candidate import DISCOVERY, Opinion

if TYPE_CHECKING:
    from thetascope.model.store.stored_run import StoredRun


def opinions_of(run: "StoredRun", row: dict[str, Any]) -> dict[str, Opinion | None]:
    """By source; None for one that did not report the allele."""
    given: dict[str, Opinion | None] = {
        source: Opinion(source, "" if verdict == "." else verdict, score)
        for source, verdict, score in json.loads(row["opinions"] or "[]")
    }
    if run.manifest.settings.discovers:
        found = DISCOVERY in row["sources"].split(",")
        given["thetascope's discovery"] = Opinion(DISCOVERY, "", None) if found else None
    return dict.fromkeys(run.manifest.counts.get("candidates", {})) | given
