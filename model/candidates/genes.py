"""The genes that an annotator, or a table's gene column, names for a record."""

import re
import sys
from collections.abc import Iterator
from urllib.parse import unquote

from thetascope.model.candidates.records import Record, VariantListHeader

# The gene's place among the |-separated parts, unless the header says otherwise: VEP, SnpEff, old SnpEff, bcftools.
USUAL_PLACES = {"CSQ": 3, "ANN": 3, "EFF": 5, "BCSQ": 1}
GENE_PARTS = ("SYMBOL", "Gene_Name", "Gene", "gene")
PLAIN_KEYS = ("GENE", "Gene.refGene")
NO_GENE = ("", ".", "-", "NA", "NONE", "Unknown")


class GeneReader:
    def __init__(self, header: VariantListHeader) -> None:
        self._plain_keys = (header.gene_column,) if header.gene_column else PLAIN_KEYS
        self._places = dict(USUAL_PLACES)
        for field, description in header.fields.items():
            key = field.removeprefix("INFO/")
            layout = description.rpartition(":")[2]
            if "|" in layout and (key in USUAL_PLACES or "VEP" in description):
                parts = [part.strip(" '[]") for part in layout.split("|")]
                self._places.pop(key, None)
                if part := next((part for part in GENE_PARTS if part in parts), None):
                    self._places[key] = parts.index(part)
        self._any_key = re.compile("|".join(map(re.escape, (*self._places, *self._plain_keys))))

    def genes(self, record: Record) -> tuple[str, ...]:
        if isinstance(record.info, str) and not self._any_key.search(record.info):
            return ()
        names = (name.strip() for text in self._texts(record) for name in re.split(r"[,;&]|\\x3b", unquote(text)))
        return tuple(sys.intern(name) for name in dict.fromkeys(names) if name not in NO_GENE)

    def _texts(self, record: Record) -> Iterator[str]:
        for key, place in self._places.items():
            # Between genes, SnpEff names both neighbours as one.
            entries = (entry for entry in (record.value(key) or "").split(",") if "intergenic_region" not in entry)
            yield from dict.fromkeys("".join(entry.split("|", place + 1)[place : place + 1]) for entry in entries)
        yield from (record.value(key) or "" for key in self._plain_keys)
