"""A truth set as a CallList."""

from thetascope.model.candidates.call_files import Description, read_list
from thetascope.model.candidates.call_list import CallList
from thetascope.model.candidates.reader import open_variants
from thetascope.model.candidates.records import Record
from thetascope.model.errors import UsageError
from thetascope.model.inputs.reference import Reference

FREQUENCY_KEYS = ("THETA", "AF", "VAF")


def read_truth(path: str, reference: Reference | None, frequency_field: str | None = None) -> CallList:
    keys = [frequency_field.removeprefix("INFO/")] if frequency_field else FREQUENCY_KEYS

    def describe(record: Record, index: int) -> Description:
        values = (record.number(key, index) for key in keys)
        frequency = next((value for value in values if value is not None and 0 <= value <= 1), None)
        return Description(score=0, frequency=frequency, depth=record.number("DP", index))

    with open_variants(path) as (header, records):
        listed, _passes = read_list(path, header, records, reference, describe, keep_filtered=False)
    truth = listed.distinct()
    if frequency_field and len(truth.alleles) and truth.alleles["frequency"].isna().all():
        raise UsageError(f"{path} has no frequencies in {frequency_field!r}. Name an INFO key with values from 0 to 1.")
    return truth
