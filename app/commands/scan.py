"""`thetascope scan`: find candidates with a published pileup caller."""

import argparse
import logging

from thetascope.model.settings import SAMPLES

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        required=True,
        choices=("haarz", "snvsniffer"),
        help="haarz learns its score from the data and finds SNVs; snvsniffer genotypes SNVs and finds short indels",
    )
    parser.add_argument("--reference", required=True, metavar="FA", help="the FASTA that the reads are aligned to")
    for sample in SAMPLES:
        parser.add_argument(f"--{sample}", metavar="BAM", help=f"the {sample}'s reads: an indexed BAM or CRAM file")
    parser.add_argument("--regions", metavar="BED|chr:a-b", help="scan only here (default: everywhere)")
    parser.add_argument("-o", "--out", required=True, metavar="OUT", help="a .vcf, .vcf.gz or .bcf file")


def execute(arguments: argparse.Namespace) -> None:
    from thetascope.model.scans.scan import run_scan

    alignments = {sample: path for sample in SAMPLES if (path := getattr(arguments, sample))}
    tally = run_scan(arguments.method, arguments.reference, alignments, arguments.out, arguments.regions)
    classes = ", ".join(f"{count:,} {status}" for status, count in tally.most_common() if status)
    logger.info(f"Alleles written to {arguments.out}: {tally.total():,}{f' ({classes})' if classes else ''}.")
    logger.info(f"To weigh their evidence, give the file to 'thetascope call --candidates {arguments.out}'.")
