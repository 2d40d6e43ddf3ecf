"""Call somatic variants from tumor/normal reads, and see why."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from thetascope.model.errors import InputError
from thetascope.model.version import VERSION

if TYPE_CHECKING:
    from thetascope.model.run import Run, call, open_run
    from thetascope.viewers.review import Review

__all__ = ["InputError", "Review", "Run", "call", "open_run"]
__version__ = VERSION

# Imported on first use: numba, pandas and Panel take seconds to load.
_HOMES = {
    "call": "thetascope.model.run",
    "open_run": "thetascope.model.run",
    "Run": "thetascope.model.run",
    "Review": "thetascope.viewers.review",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'thetascope' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
