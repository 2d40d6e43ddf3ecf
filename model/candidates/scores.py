"""How sure a caller was of a record. A higher score means more confidence."""

from collections.abc import Callable

from thetascope.model.candidates.records import Record, VariantListHeader
from thetascope.model.errors import UsageError

# The first entry that a file uses is its score; a file with none has QUAL. A minus sign means that lower is surer.
SCORE_FIELDS = {
    "thetascope and Varlociraptor": ("-INFO/PROB_SOMATIC_TUMOR",),
    "Strelka2": ("INFO/SomaticEVS",),
    "Strelka": ("INFO/QSS_NT", "INFO/QSI_NT"),
    "Mutect2": ("INFO/TLOD",),
    "Manta": ("INFO/SOMATICSCORE",),
    "VarScan2": ("INFO/SSC",),
    "VarDict": ("-INFO/SSF",),
    "SomaticSniper": ("FORMAT/SSC",),
}
MUSE_TIERS = {"PASS": 6.0, "Tier1": 5.0, "Tier2": 4.0, "Tier3": 3.0, "Tier4": 2.0, "Tier5": 1.0}
LARGEST_SCORE = 1e38  # An infinite score has no form in JSON.

Scorer = Callable[[Record, int], float | None]
"""(record, index of the ALT) -> score"""


def choose_scorer(header: VariantListHeader, first: Record, path: str, field: str | None = None) -> Scorer:
    """Read `field` (QUAL, INFO/KEY or FORMAT/KEY), or else the score that the header or the first record shows."""
    if field is not None:
        if field.removeprefix("-") != "QUAL" and not _is_used(field, header, first):
            raise UsageError(
                f"{path} has no score field {field!r}. Name QUAL, or one of its keys as INFO/X or FORMAT/X."
            )
        return _scorer((field,))
    if any(line.startswith("##MuSE") for line in header.lines):
        return lambda record, _: MUSE_TIERS.get(record.filter)
    used = (fields for fields in SCORE_FIELDS.values() if any(_is_used(each, header, first) for each in fields))
    return _scorer(next(used, ("QUAL",)))


def _is_used(field: str, header: VariantListHeader, first: Record) -> bool:
    kind, _, key = field.removeprefix("-").partition("/")
    held = first.value(key) is not None if kind == "INFO" else kind == "FORMAT" and bool(first.sample_values(key))
    return held or f"{kind}/{key}" in header.fields


def _scorer(fields: tuple[str, ...]) -> Scorer:
    sign = -1 if fields[0].startswith("-") else 1
    places = [field.removeprefix("-").partition("/")[::2] for field in fields]

    def score(record: Record, index: int) -> float | None:
        for kind, key in places:
            if kind == "INFO":
                number = record.number(key, index)
            elif kind == "FORMAT":
                numbers = (record.allele_number(text, index) for text in record.sample_values(key))
                number = max((each for each in numbers if each is not None), key=lambda each: sign * each, default=None)
            else:
                number = None if record.qual == "." else record.allele_number(record.qual, index)
            if number is not None:
                return max(-LARGEST_SCORE, min(sign * number or 0.0, LARGEST_SCORE))
        return None

    return score
