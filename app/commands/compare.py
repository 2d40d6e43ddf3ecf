"""`thetascope compare`: measure the concordance of replicate runs."""

import argparse
import json

from thetascope.app.commands.measuring import add_measuring_arguments, tolerance_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("runs", nargs="+", metavar="RUN", help="two or more runs of the same tumor")
    add_measuring_arguments(parser)


def execute(arguments: argparse.Namespace) -> None:
    from thetascope.model.evaluation.concordance import compare_runs
    from thetascope.model.evaluation.tables import comparison_text
    from thetascope.model.fdr import Scope
    from thetascope.model.run import open_run

    runs = [open_run(path) for path in arguments.runs]
    scenario = runs[0].scenario
    scope = Scope.of(scenario, arguments.event, arguments.type, min_probability=arguments.min_probability)
    result = compare_runs(runs, arguments.fdr, scope, tolerance_of(arguments))
    if arguments.json:
        print(json.dumps(result, indent=2, allow_nan=False))
    else:
        print(comparison_text(result, scenario.lead.cells.symbol))
