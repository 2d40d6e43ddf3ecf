"""`thetascope combine`: merge several callers' files by rank."""

import argparse
import logging

from thetascope.model.errors import UsageError

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="VCF", help="two or more VCF or BCF files, or runs")
    parser.add_argument("--reference", required=True, metavar="FA", help="the FASTA that the calls were made on")
    parser.add_argument(
        "--score",
        action="append",
        default=[],
        metavar="FILE=FIELD",
        help="rank this file by QUAL, INFO/X or FORMAT/X, with a minus sign if lower is surer; repeat for several "
        "(default: the known field of a common caller, or else QUAL)",
    )
    parser.add_argument(
        "--keep-filtered", action="store_true", help="keep the calls that fail a file's filters, below those that pass"
    )
    parser.add_argument("-o", "--out", required=True, metavar="OUT", help="a .vcf, .vcf.gz or .bcf file")


def execute(arguments: argparse.Namespace) -> None:
    from thetascope.model.combining.combine import combine_files

    fields = {}
    for text in arguments.score:
        file, _, field = text.rpartition("=")
        if not (file and field):
            raise UsageError(f"--score {text!r} is not FILE=FIELD. Write it as in --score calls.vcf=INFO/TLOD.")
        fields[file] = field
    scores, combination = combine_files(
        arguments.files, arguments.reference, arguments.out, fields, arguments.keep_filtered
    )
    for source, weight in zip(scores.columns, combination.weights, strict=True):
        places = scores[source][scores[source] > 0]
        note = " They all rank alike; name a score with --score." if places.nunique() == 1 < len(places) else ""
        logger.info(f"{source}: {len(places):,} alleles, weight {weight:.2f}.{note}")
    logger.info(f"Alleles written to {arguments.out}: {len(scores):,}. QUAL ranks them, and is not a probability.")
