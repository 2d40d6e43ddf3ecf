"""Each caller's filter and score, beside the posterior."""

from thetascope.model.inspection.opinions import opinions_of
from thetascope.model.inspection.wording import events_of
from thetascope.viewers.call.markup import Markup
from thetascope.viewers.call.view import CallView


class CallersView(CallView):
    follows = ("selected", "accepted")

    def build(self) -> None:
        self.layout = self._markup = Markup()

    def draw(self) -> None:
        state = self.state
        if state.row is None:
            self._markup.say(self.no_call_because)
            return
        events = events_of(state.row, self.scenario)
        self._markup.fill(
            "callers",
            opinions=opinions_of(state.run, state.row),
            labels=[self.scenario.labels[event] for event in state.ranking.scope.events],
            posterior=sum(events[event] for event in state.ranking.scope.events) if events else None,
            accepted=state.selected in state.accepted,
            fdr=state.fdr,
            discovers=state.run.manifest.settings.discovers,
        )
