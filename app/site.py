"""What each new browser tab gets: a run's review screen, the start page, or a refusal."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any
from urllib.parse import quote

import panel as pn
from bokeh.document import Document
from panel.io.state import set_curdoc

from thetascope.app.access import may_enter_without_token
from thetascope.app.address import AddressBar, state_from_address
from thetascope.app.closed_tabs import ignore_closed_tabs
from thetascope.app.demo import call_demo, demo_truth
from thetascope.app.server import serve
from thetascope.app.start.job import CallJob
from thetascope.app.start.page import StartPage
from thetascope.model.errors import InputError
from thetascope.model.run import open_run
from thetascope.viewers.palette import ACCENT
from thetascope.viewers.workbench.screen import make_screen

ICON = "data:image/svg+xml," + quote(
    f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="7" fill="{ACCENT}"/>'
    '<path d="M10 16a6 10 0 1 0 12 0a6 10 0 1 0-12 0h12" fill="none" stroke="white" stroke-width="3"/></svg>'
)
REFUSAL = (
    "thetascope shows patient data only to browsers on its own machine.\n"
    "From another, use an SSH tunnel, or start panel serve with --basic-auth or an OAuth provider."
)


def query_of(document: Document) -> dict[str, str]:
    arguments = request_of(document).arguments
    return {name: values[-1].decode(errors="replace") for name, values in arguments.items()}


def request_of(document: Document) -> Any:
    return getattr(document.session_context, "request", None)


def add_to_page(document: Document, title: str, *views: pn.viewable.Viewable) -> None:
    ignore_closed_tabs()
    document.template_variables.update(app_favicon=ICON, apple_icon=ICON)
    document.config.notifications = None  # The screen has its own notice of a lost connection.
    for view in views:
        view.server_doc(document, title=title, location=False)


def show_run(document: Document, folder: str, truth: str | None) -> None:
    state = state_from_address(open_run(folder), truth, query_of(document))
    title = f"{state.run.folder.name} · thetascope"
    add_to_page(document, title, make_screen(state, whole_page=True), AddressBar(state))


def show_text(document: Document, message: str) -> None:
    add_to_page(document, "thetascope", pn.pane.Str(message))


def fill_guarded(folder: str | None, truth: str | None, jobs: list[CallJob], document: Document) -> None:
    """The holder of the token is the owner of the server, and may open any run that the owner can read."""
    query, problem = query_of(document), ""
    if "run" in query:
        folder, truth = query["run"], query.get("truth")
    with set_curdoc(document):
        if folder:
            try:
                show_run(document, folder, truth)
                return
            except (InputError, OSError) as error:
                problem = str(error)
        add_to_page(document, "thetascope", StartPage(jobs, problem))


def serve_site(folder: str | None, truth: str | None, port: int, open_browser: bool) -> None:
    if folder:
        # Bad input is reported in the terminal, and the first tab does not wait for the kernels to load.
        state = state_from_address(open_run(folder), truth, {})
        make_screen(state, whole_page=True)
        del state
    jobs: list[CallJob] = []
    try:
        serve(partial(fill_guarded, folder, truth, jobs), port, open_browser)
    finally:
        for job in jobs:
            job.cancel()


demo_once = cache(call_demo)


def fill_unguarded(document: Document, arguments: Sequence[str]) -> None:
    """Under `panel serve`, which has no token and may listen on every interface."""
    request = request_of(document)
    if request is None:
        return
    # The socket's own peer: `remote_ip` can be set by a header.
    peer = request.connection.context.address
    if not may_enter_without_token(peer[0] if isinstance(peer, tuple) else "", request.headers, pn.state.user):
        show_text(document, REFUSAL)
        return
    try:
        if arguments:
            show_run(document, arguments[0], None)
        else:
            show_run(document, str(demo_once()), str(demo_truth()))
    except (InputError, OSError) as error:
        show_text(document, f"thetascope: {error}")
