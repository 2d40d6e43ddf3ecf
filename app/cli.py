"""The `thetascope` command: picks a subcommand, and turns expected errors into one line."""

import argparse
import atexit
import gc
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from thetascope.app.options import StoreLast
from thetascope.model.errors import InputError, UsageError
from thetascope.model.pipeline.notices import log_notice
from thetascope.model.version import VERSION

COMMANDS = {
    "demo": "call the bundled sample pair and review it",
    "call": "call variants from tumor and normal reads",
    "review": "review a run in the browser",
    "filter": "write the calls accepted at an FDR",
    "report": "write the accepted calls and their evidence as one HTML file",
    "panel": "collect a panel of normals from earlier runs",
    "scan": "find candidates with the haarz or SNVSniffer method",
    "combine": "merge several callers' files by rank",
    "evaluate": "measure a run or a VCF against a truth set",
    "compare": "measure the concordance of replicate runs",
}

logger = logging.getLogger("thetascope")


class OneLineParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}. See '{self.prog} --help'.\n")


def build_parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = OneLineParser(
        prog="thetascope", description="Call somatic variants, and see why. New here? Try 'thetascope demo'."
    )
    parser.add_argument("--version", action="version", version=f"thetascope {VERSION}")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
        )
        if name == chosen:
            command = import_module(f"thetascope.app.commands.{name}")
            subparser.register("action", None, StoreLast)
            command.add_arguments(subparser)
            subparser.set_defaults(execute=command.execute, notices=[])
    return parser


def show_notices() -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter("%(label)s%(message)s", defaults={"label": ""}))
    logger.handlers = [handler]
    logger.setLevel(logging.INFO)
    logger.propagate = False


def fail(message: object, status: int) -> int:
    print("thetascope: error:", " ".join(str(message).splitlines()), file=sys.stderr)
    return status


def main(argv: Sequence[str] | None = None) -> int:
    # Nothing here multiplies large matrices, and idle BLAS threads burn CPU at start-up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Spares the interpreter a last search for cycles among numba's objects, which takes half a second.
    atexit.register(gc.freeze)
    words = list(sys.argv[1:] if argv is None else argv) or ["--help"]
    arguments = build_parser(words[0]).parse_args(words)
    show_notices()
    for notice in arguments.notices:
        log_notice(notice)
    try:
        arguments.execute(arguments)
    except UsageError as error:
        return fail(error, 2)
    except InputError as error:
        return fail(error, 1)
    except BrokenPipeError:
        return 141
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        return fail(f"{place}{error.strerror or error}. Check the path, its permissions and the free space.", 1)
    except MemoryError:
        return fail("out of memory. Give the command more, or fewer --threads.", 1)
    except KeyboardInterrupt:
        return fail("interrupted.", 130)
    return 0
