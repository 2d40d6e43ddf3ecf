"""Notices an input that is named twice on the command line, where argparse would keep the last without a word."""

import argparse
from typing import Any

SINGLE_INPUTS = {
    "reference",
    "tumor",
    "normal",
    "tumor_sample",
    "normal_sample",
    "regions",
    "population_af",
    "hotspots",
    "panel_of_normals",
    "truth",
}


class StoreLast(argparse.Action):
    """Stores a value as argparse does by default, and adds to the namespace's `notices` if an input is lost by that."""

    def __call__(
        self, parser: argparse.ArgumentParser, namespace: argparse.Namespace, value: Any, option: str | None = None
    ) -> None:
        earlier = getattr(namespace, self.dest, None)
        if self.dest in SINGLE_INPUTS and earlier not in (None, value):
            notice = f"{option} was given twice, but takes one value: {value} replaces {earlier}, which is not used."
            namespace.notices = [*namespace.notices, notice]
        setattr(namespace, self.dest, value)
