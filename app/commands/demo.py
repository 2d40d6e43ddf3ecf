"""`thetascope demo`: call the bundled pair, and review it against its truth."""

import argparse

from thetascope.app.commands.review import add_server_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_server_arguments(parser)


def execute(arguments: argparse.Namespace) -> None:
    from thetascope import sample_data
    from thetascope.app.demo import call_demo

    folder = call_demo()

    from thetascope.app.site import serve_site

    serve_site(str(folder), str(sample_data.TRUTH), arguments.port, open_browser=not arguments.no_browser)
