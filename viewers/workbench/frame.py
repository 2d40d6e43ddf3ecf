"""The layout of the review screen: where each view stands, and which page and tab are open."""

import warnings
from collections.abc import Callable
from typing import Any

import panel as pn
from bokeh.util.warnings import BokehUserWarning
from panel.custom import Child, Children

from thetascope.model.run import Run
from thetascope.viewers.call.markup import Markup
from thetascope.viewers.state import ReviewState
from thetascope.viewers.workbench.widget import FOLDER, Widget, script, styles

CALLS_PAGE = "Calls"
LOADING = '<p class="empty">Loading…</p>'

ViewMaker = Callable[[ReviewState], Any]

# A view that joins an open page counts as new to BokehJS, which sends it back whole with its first message.
# Bokeh keeps the model that it has, which is right, and warns.
warnings.filterwarnings("ignore", "reference already known", BokehUserWarning)


class LazyViews:
    """Views of which at most one is on show. Each is built when first shown, and rests while hidden."""

    def __init__(self, state: ReviewState, makers: dict[str, ViewMaker]) -> None:
        self.state, self.makers = state, makers
        self.slots = {name: pn.Column(Markup(html=LOADING), sizing_mode="stretch_both", margin=0) for name in makers}
        self.views: dict[str, Any] = {}

    def show(self, shown: str | None) -> None:
        for name, view in self.views.items():
            view.active = name == shown
        if shown in self.makers and shown not in self.views:
            self.views[shown] = self.makers[shown](self.state)
            self.slots[shown].objects = [self.views[shown]]


def facts_of(run: Run) -> list[str]:
    manifest = run.manifest
    samples = manifest.settings.alignments
    names = {sample: ", ".join(manifest.sample_names.get(sample, [])) or sample for sample in samples}
    facts = [name if sample in name.lower() else f"{name} ({sample})" for sample, name in names.items()]
    facts = [" vs ".join(facts) if len(facts) > 1 else f"{facts[0]} alone"]
    if "tumor" in samples:
        facts.append(f"purity {manifest.purity:.2g}")
    return [*facts, f"{manifest.settings.prior} prior", manifest.settings.preset]


class Frame(Widget):
    slider: Any = Child()
    table: Any = Child()
    headline: Any = Child()
    likelihood: Any = Child()
    tables: Any = Child()
    verdicts: Any = Child()
    export: Any = Child()
    notice: Any = Child()
    tabs: Any = Children()
    pages: Any = Children()

    _esm = script(FOLDER / "frame.js")
    _stylesheets = styles(FOLDER / "frame.css")

    def __init__(
        self,
        state: ReviewState,
        tabs: dict[str, ViewMaker],
        pages: dict[str, ViewMaker],
        whole_page: bool,
        **views: Any,
    ) -> None:
        self._state, self._whole_page = state, whole_page
        self._tabs, self._pages = LazyViews(state, tabs), LazyViews(state, pages)
        self._tab, self._page = next(iter(tabs)), CALLS_PAGE
        super().__init__(tabs=list(self._tabs.slots.values()), pages=list(self._pages.slots.values()), **views)
        self.do_show()
        state.param.watch(self._follow, ["run", "selected", "events", "types", "lengths"])

    def _follow(self, *changes: Any) -> None:
        """A call that was chosen for its own sake, on whichever page, is brought into view."""
        self.do_show(page=CALLS_PAGE if [change.name for change in changes] == ["selected"] else None)

    def do_show(self, page: str | None = None, tab: str | None = None) -> None:
        self._page, self._tab = page or self._page, tab or self._tab
        run = self._state.run
        self.present(
            title=run.folder.name,
            folder=str(run.folder),
            facts=facts_of(run),
            notices=run.manifest.notices,
            pages=[CALLS_PAGE, *self._pages.makers],
            tabs=list(self._tabs.makers),
            page=self._page,
            tab=self._tab,
            whole_page=self._whole_page,
        )
        self._pages.show(self._page)
        self._tabs.show(self._tab if self._page == CALLS_PAGE else None)

    def do_refresh(self) -> None:
        self._state.refresh()
