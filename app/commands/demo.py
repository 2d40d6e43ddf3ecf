"""`thetascope demo`: call the bundled pair, and review it against its truth."""

import argparse

from thetascope.app.commands.review import add_server_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_server_arguments(parser)


def execute(arguments: argparse.Namespace) -> None:
    from thetascope.app.demo import call_demo, demo_truth

    folder = call_demo()

    from thetascope.app.site import serve_site

    serve_site(str(folder), str(demo_truth()), arguments.port, open_browser=not arguments.no_browser)
