"""The headings that people and programs give to the columns of a table."""

import re
import unicodedata

from thetascope.model.errors import InputError

# In lower case, without blanks and punctuation. Where a table has several for one role, the first here counts.
HEADINGS = {
    "chromosome": "chrom chromosome chr contig chromosom chrname chromosomename seqnames seqname seqid",
    "position": "pos position startposition start startpos chromstart chromosomestart begin coordinate bp",
    "end": "endposition end endpos chromend chromosomeend stop",
    "ref": "ref referenceallele refallele reference referencebase refbase wildtype wt",
    "alt": "alt tumorseqallele2 tumourseqallele2 altallele alternateallele alternativeallele alternate alternative "
    "variantallele varallele tumorallele tumourallele mutantallele alternatebase altbase obs observed var mut mutant "
    "variant",
    "other_alt": "tumorseqallele1 tumourseqallele1",
    "id": "id variantid mutationid dbsnprs rsid",
    "gene": "hugosymbol symbol genesymbol genename gene generefgene genes",
    "qual": "qual score quality",
    "filter": "filter filters",
    "info": "info",
}


def named_columns(cells: list[str], required: tuple[str, ...], place: str) -> dict[str, int]:
    """Role -> column, for the headings that are known. A header that holds a required one twice is refused."""
    plain = (unicodedata.normalize("NFKD", cell[:100]).lower() for cell in cells)
    keys = [re.sub(r"\(.*\)|[^a-z0-9]", "", heading) for heading in plain]
    columns = {}
    for role, headings in HEADINGS.items():
        if key := next((heading for heading in headings.split() if heading in keys), None):
            columns[role] = keys.index(key)
    if columns.keys() >= set(required):
        for role in required:
            if keys.count(keys[columns[role]]) > 1:
                raise InputError(f"{place}: two columns could be the {role}. Remove or rename one.")
    return columns
