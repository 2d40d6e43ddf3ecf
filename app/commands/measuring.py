"""The options that `evaluate` and `compare` share."""

import argparse
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from thetascope.model.evaluation.matching import Tolerance


def add_measuring_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead of tables")
    parser.add_argument("--fdr", type=float, default=0.05, help="accept calls at this nominal FDR (default: 0.05)")
    parser.add_argument("--min-probability", type=float, metavar="P", help="as in 'filter'; 0 gives the paper's rule")
    parser.add_argument("--event", action="append", metavar="NAME", help="as in 'filter' (default: somatic_tumor)")
    parser.add_argument("--type", action="append", metavar="T", help="only this variant type, as in 'filter'")
    parser.add_argument(
        "--position-tolerance", type=int, default=50, metavar="N", help="for long indels, in bases (default: 50)"
    )
    parser.add_argument(
        "--length-tolerance", type=float, default=0.2, metavar="SHARE", help="for long indels (default: 0.2)"
    )


def tolerance_of(arguments: argparse.Namespace) -> "Tolerance":
    from thetascope.model.evaluation.matching import Tolerance

    return Tolerance(arguments.position_tolerance, arguments.length_tolerance)
