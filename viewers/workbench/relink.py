"""The notice that a run's reads or reference are gone, and the offer to say where they are now."""

from thetascope.viewers.state import ReviewState
from thetascope.viewers.workbench.widget import FOLDER, Widget, script, styles


class RelinkNotice(Widget):
    _esm = script(FOLDER / "relink.js")
    _stylesheets = styles(FOLDER / "relink.css")

    def __init__(self, state: ReviewState) -> None:
        super().__init__()
        self._state = state
        self._draw()
        state.param.watch(lambda _: self._draw(), "run")

    def do_relink(self, paths: dict[str, str]) -> None:
        run = self._state.run
        run.relink(force=False, **{role: path.strip() for role, path in paths.items()})
        # The same object, since a read-only folder cannot remember the new paths.
        self._state.reload(run)

    def _draw(self) -> None:
        self.present(missing=self._state.run.missing_inputs())
