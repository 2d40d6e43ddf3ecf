"""`thetascope panel`: collect a panel of normals from earlier runs."""

import argparse
import logging

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("runs", nargs="+", metavar="RUN", help="runs of one assay that have a normal, paired or alone")
    parser.add_argument(
        "-o", "--out", required=True, metavar="OUT", help="a .vcf.gz or .bcf file, which is indexed, or a .vcf file"
    )


def execute(arguments: argparse.Namespace) -> None:
    from thetascope.model.normals.panel_file import write_panel
    from thetascope.model.store.stored_run import StoredRun

    size = write_panel([StoredRun.open(path) for path in arguments.runs], arguments.out)
    logger.info(f"Normals: {size.normals:,}. Alleles written to {arguments.out}: {size.alleles:,}.")
    if not size.alleles:
        logger.warning("No artifact recurs in these normals, and 'call' refuses an empty panel. Add runs, or use none.")
