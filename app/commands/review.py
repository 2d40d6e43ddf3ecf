"""`thetascope review`: serve a run, or the start page."""

import argparse

from thetascope.model.errors import UsageError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run", metavar="RUN", nargs="?", help="a run folder; without it, a page to choose or make one")
    parser.add_argument("--truth", metavar="VCF", help="true variants: show the realised FDR, false and missed calls")
    add_server_arguments(parser)


def add_server_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", metavar="N", type=port_number, default=0, help="the port (default: any free one)")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def port_number(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port number from 0 to 65535")
    return int(text)


def execute(arguments: argparse.Namespace) -> None:
    if arguments.truth and not arguments.run:
        raise UsageError("--truth needs a run to compare with. Name the run folder too.")
    from thetascope.app.site import serve_site

    serve_site(arguments.run, arguments.truth, arguments.port, open_browser=not arguments.no_browser)
