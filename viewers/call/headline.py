"""The call in one line and one sentence, beside the probability of each event."""

from collections.abc import Collection
from typing import Any

from thetascope.model.inspection import wording
from thetascope.viewers.call.markup import Markup, render
from thetascope.viewers.call.view import NO_CALL, CallView


def headline_markup(index: int, row: dict[str, Any], samples: Collection[str]) -> str:
    events = wording.events_of(row)
    return render(
        "headline",
        index=index,
        place=wording.place_of(row),
        change=wording.change_of(row),
        context=wording.context_of(row),
        sentence=wording.sentence_of(row, samples),
        cautions=wording.cautions_of(row, samples),
        events=events,
        best=max(events, key=events.__getitem__, default=None),
    )


class Headline(CallView):
    def build(self) -> None:
        self.layout = self._markup = Markup(min_height=84)

    def draw(self) -> None:
        if self.state.row is None:
            self._markup.say(NO_CALL)
        else:
            self._markup.html = headline_markup(self.state.selected, self.state.row, self.samples)
