"""A small browser component that draws what Python shows it, and asks Python to act.

One JSON property and one message each way cost far less than a tree of Panel widgets, which matters while a slider is
dragged. The scripts build elements and text nodes, never markup, so users' text stays text.
"""

import json
from collections.abc import Awaitable
from functools import partial
from inspect import isawaitable
from pathlib import Path
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from thetascope.model.errors import InputError
from thetascope.viewers import palette

FOLDER = Path(__file__).parent


def script(*paths: Path) -> str:
    return "\n".join(path.read_text(encoding="utf-8") for path in (FOLDER / "widget.js", *paths))


def styles(*paths: Path) -> list[Any]:
    variables = palette.css_variables(**palette.VERDICT_COLORS)
    return [variables + "".join(path.read_text(encoding="utf-8") for path in (FOLDER / "widget.css", *paths))]


class Widget(JSComponent):
    """The script's `ask("name", fields)` calls `do_name(**fields)`, and gets its result or the InputError's line."""

    content: Any = param.String("{}")

    __abstract = True

    def __init__(self, **params: Any) -> None:
        super().__init__(**{"margin": 0, "sizing_mode": "stretch_width", **params})

    def present(self, **content: Any) -> None:
        self.content = json.dumps(content, allow_nan=False)

    def _handle_msg(self, data: Any) -> None:
        # One message for all the views that change, so that the browser draws once.
        with pn.io.hold():
            self._act(data)

    def _act(self, data: Any) -> None:
        try:
            result = getattr(self, f"do_{data['action']}")(**data["fields"])
        except (InputError, OSError) as error:
            self._reply(data["request"], problem=str(error))
        except Exception:
            self._reply(data["request"], problem="That did not work. The terminal that runs thetascope says why.")
            raise
        else:
            if isawaitable(result):
                pn.state.execute(partial(self._reply_when_done, data["request"], result))
            else:
                self._reply(data["request"], result=result)

    async def _reply_when_done(self, request: str, work: Awaitable[Any]) -> None:
        try:
            self._reply(request, result=await work)
        except (InputError, OSError) as error:
            self._reply(request, problem=str(error))

    def _reply(self, request: str, **outcome: Any) -> None:
        self._send_msg(json.dumps({"request": request, **outcome}))
