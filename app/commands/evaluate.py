"""`thetascope evaluate`: measure a run or a VCF against a truth set."""

import argparse
import json

from thetascope.app.commands.measuring import add_measuring_arguments, tolerance_of
from thetascope.model.settings import SAMPLES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("calls", metavar="RUN_OR_VCF", help="a run's folder, or any caller's VCF or BCF file")
    parser.add_argument("--truth", required=True, metavar="VCF", help="the true variants")
    parser.add_argument("--regions", metavar="BED", help="where the truth is complete (default: a run's own regions)")
    parser.add_argument(
        "--truth-frequency", metavar="INFO/X", help="where the truth set holds θc (default: INFO/THETA, AF or VAF)"
    )
    add_measuring_arguments(parser)
    files = parser.add_argument_group("for a VCF (a run knows these itself)")
    files.add_argument("--reference", metavar="FA", help="left-align the alleles; without it they are only trimmed")
    files.add_argument(
        "--score", metavar="FIELD", help="rank by QUAL, INFO/X or FORMAT/X; write --score=-INFO/X if lower is surer"
    )
    files.add_argument("--keep-filtered", action="store_true", help="count the calls that fail the file's filters too")
    files.add_argument("--purity", type=float, help="the tumor's purity, for the error of θc (default: 1)")
    for sample in SAMPLES:
        files.add_argument(f"--{sample}", metavar="BAM", help=f"the {sample}'s reads, for depths and error categories")


def execute(arguments: argparse.Namespace) -> None:
    from thetascope.model.evaluation.evaluate import EvaluationRequest, evaluate
    from thetascope.model.evaluation.tables import evaluation_text

    request = EvaluationRequest(
        calls=arguments.calls,
        truth=arguments.truth,
        fdr=arguments.fdr,
        min_probability=arguments.min_probability,
        events=arguments.event,
        types=arguments.type,
        regions=arguments.regions,
        tolerance=tolerance_of(arguments),
        truth_frequency=arguments.truth_frequency,
        reference=arguments.reference,
        alignments={sample: path for sample in SAMPLES if (path := getattr(arguments, sample))},
        score_field=arguments.score,
        keep_filtered=arguments.keep_filtered,
        purity=arguments.purity,
    )
    result = evaluate(request)
    if arguments.json:
        print(json.dumps(result, indent=2, allow_nan=False))
    else:
        print(evaluation_text(result, request.scenario.lead.cells.symbol))
