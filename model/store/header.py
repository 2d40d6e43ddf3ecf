"""The VCF header of a run and of its exports, and the escaping that keeps users' text from breaking a file."""

import re
from collections.abc import Iterable, Mapping
from urllib.parse import quote

from thetascope.model.candidates.reasons import UNSCORED_REASONS
from thetascope.model.scenario.scenario import Scenario
from thetascope.model.store.manifest import Manifest

# These patterns are read by both Python and Arrow.
UNSAFE_IN_ID = r"[^!-~]"
UNSAFE_IN_LIST = r'[^!-~]|[%;="]'
UNSAFE_IN_VALUE = r'[^!-~]|[%;=",]'
UNSAFE_IN_HEADER = r'[^ -~]|[%"\\<>,]'
UNSAFE_IN_CONTIG = r"^[*=]|[^0-9A-Za-z!#$%&*+./:;=?@^_|~-]"

INFO = {
    "END": ("1", "Integer", "Last reference position of a symbolic allele"),
    "SVTYPE": ("1", "String", "Type of a symbolic allele"),
    "SVLEN": (".", "Integer", "Length of ALT less length of REF, for a symbolic allele"),
    "SOMATIC": ("0", "Flag", "Called as somatic in the tumor"),
    "LOH": ("0", "Flag", "Loss of heterozygosity in the tumor"),
    "ARTIFACT_CAUSE": ("1", "String", "The most probable cause, where the artifact event holds 1% or more"),
    "UNTESTED": (".", "String", "Causes of artifacts that the reads of this locus cannot show"),
    "SOURCES": (".", "String", "The candidate files that proposed the allele, or discovery"),
    "GENE": (".", "String", "Genes, from the annotation of the candidates"),
    "REPEAT_UNIT": ("1", "String", "Unit of the tandem repeat at the allele"),
    "REPEAT_COPIES": ("1", "Integer", "Copies of that unit in the reference"),
    "POPULATION_AF": ("A", "Float", "Population allele frequency behind the germline prior"),
    "VERDICT": ("1", "String", "Verdict of the review: somatic, germline, ambiguous or fail"),
    "VERDICT_TAGS": (".", "String", "Tags of the review"),
    "VERDICT_NOTE": ("1", "String", "Note of the review, percent-encoded"),
    "REVIEWER": ("1", "String", "Who gave the verdict, percent-encoded"),
}

FORMAT = {
    "GT": ("1", "String", "Genotype under the called event"),
    "AD": ("R", "Integer", "Fragments that support each allele"),
    "DP": ("1", "Integer", "Fragments used, the undecided included"),
    "AF": ("A", "Float", "Most probable allele frequency"),
    "AF_LOW": ("A", "Float", "Lower end of the 90% credible interval of AF"),
    "AF_HIGH": ("A", "Float", "Upper end of the 90% credible interval of AF"),
    "ADF": ("R", "Integer", "Fragments that support each allele on the forward strand"),
    "ADR": ("R", "Integer", "Fragments that support each allele on the reverse strand"),
    "SAMPLED_OUT": ("1", "Integer", "Fragments left out by the depth cap"),
}


def info_fields(scenario: Scenario) -> dict[str, tuple[str, str, str]]:
    posteriors = {
        f"PROB_{event.upper()}": ("A", "Float", f"Posterior probability (PHRED) of the event: {label}")
        for event, label in scenario.labels.items()
    }
    return posteriors | INFO


def format_fields(scenario: Scenario) -> dict[str, tuple[str, str, str]]:
    number, kind, meaning = FORMAT["AF"]
    cells = ", ".join(f"{sample.cells.name} cells for {sample.name}" for sample in scenario.samples)
    return FORMAT | {"AF": (number, kind, f"{meaning}: among {cells}")}


def percent_encode(text: str, unsafe: str) -> str:
    def encode(match: re.Match[str]) -> str:
        return quote(match[0], safe="", errors="replace")

    return re.sub(unsafe, encode, text)


class RunHeader:
    """`contigs` and `dictionary` give the numbers by which BCF records refer to the lines of `text`."""

    def __init__(
        self, manifest: Manifest, contigs: Iterable[str], unscored: Iterable[str], notes: Mapping[str, object]
    ) -> None:
        """`contigs` and `unscored` are those that the records use; `notes` become ##thetascope_KEY=value lines."""
        scenario = manifest.scenario
        info = info_fields(scenario)
        formats = format_fields(scenario)
        samples = [sample.name for sample in scenario.samples]
        lengths = dict.fromkeys([*manifest.contigs, *contigs]) | manifest.contigs
        filters = {
            "PASS": "All filters passed",
            **{event: f"The most probable event is: {meaning}" for event, meaning in scenario.labels.items()},
            **{reason: UNSCORED_REASONS.get(reason, "Not scored") for reason in sorted(filter(None, unscored))},
        }
        self.contigs = {name: index for index, name in enumerate(lengths)}
        self.dictionary = {key: index for index, key in enumerate(dict.fromkeys([*filters, *info, *formats]))}
        lines = [
            "##fileformat=VCFv4.2",
            *(f'##FILTER=<ID={key},Description="{quoted(meaning)}">' for key, meaning in filters.items()),
            *(field_line("INFO", key, *definition) for key, definition in info.items()),
            *(field_line("FORMAT", key, *definition) for key, definition in formats.items()),
            '##ALT=<ID=DEL,Description="Deletion">',
            '##ALT=<ID=DUP,Description="Tandem duplication">',
            *(contig_line(name, length) for name, length in lengths.items()),
            *run_lines(manifest, notes),
            "\t".join(["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *samples]),
        ]
        self.text = "\n".join(lines) + "\n"


def quoted(description: str) -> str:
    one_line = " ".join(description.split())
    return one_line.replace("\\", "\\\\").replace('"', '\\"')


def field_line(section: str, key: str, number: str, kind: str, meaning: str) -> str:
    return f'##{section}=<ID={key},Number={number},Type={kind},Description="{quoted(meaning)}">'


def contig_line(name: str, length: int | None) -> str:
    return f"##contig=<ID={percent_encode(name, UNSAFE_IN_CONTIG)}{f',length={length}' if length else ''}>"


def run_lines(manifest: Manifest, notes: Mapping[str, object]) -> Iterable[str]:
    settings = manifest.settings
    yield f"##source=thetascope {percent_encode(manifest.version, UNSAFE_IN_HEADER)}"
    yield f"##reference={percent_encode(settings.reference, UNSAFE_IN_HEADER)}"
    for sample in settings.alignments:
        names = ",".join(percent_encode(name, UNSAFE_IN_HEADER) for name in manifest.sample_names.get(sample, []))
        yield f'##SAMPLE=<ID={sample},SampleName="{names or "."}">'
    for key, value in {"purity": manifest.purity, "prior": settings.prior, "preset": settings.preset, **notes}.items():
        yield f"##thetascope_{key}={value}"
