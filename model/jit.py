"""The numba options, and a cache that notices a change in any file that a kernel imports."""

import hashlib
import logging
import os
import re
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numba.extending
import platformdirs
from numba.core import caching

Function = TypeVar("Function", bound=Callable[..., Any])

MODEL_FOLDER = Path(__file__).parent
MODEL_IMPORT = re.compile(rb"^from thetascope\.model\.([\w.]+) import", re.MULTILINE)
# Sums may be reordered so that loops vectorise; infinities and NaN keep their meaning.
FAST_MATH = {"contract", "reassoc", "nsz", "arcp"}
STEP_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": FAST_MATH}
KERNEL_OPTIONS: dict[str, Any] = STEP_OPTIONS | {"nogil": True, "no_cfunc_wrapper": True}
KERNEL_FOLDER = re.compile(r"[\w.]+-[0-9a-f]{16}")
UNUSED_SECONDS = 30 * 24 * 3600

logger = logging.getLogger(__name__)


@cache
def source_of(module: str) -> bytes:
    path = MODEL_FOLDER.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_bytes() if path.is_file() else b""


@cache
def fingerprint(module: str) -> str:
    """Hash a module of `model` with all that it imports from there, and the options that change the machine code."""
    seen = set()
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in seen:
            seen.add(name)
            waiting += [match.decode() for match in MODEL_IMPORT.findall(source_of(name))]
    options = f"{numba.__version__} {os.environ.get('NUMBA_BOUNDSCHECK')}".encode()
    return hashlib.sha256(options + b"".join(source_of(name) for name in sorted(seen))).hexdigest()[:16]


@cache
def cache_folder() -> Path:
    """The first writable of NUMBA_CACHE_DIR, the user's cache folder and the installation."""
    choices = [platformdirs.user_cache_path("thetascope") / "kernels", MODEL_FOLDER / "__pycache__"]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        choices.insert(0, Path(chosen) / "thetascope")
    for folder in choices:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return Path(tempfile.mkdtemp(prefix="thetascope-kernels-"))


@cache
def announce_compilation() -> None:
    logger.info("Compiling the numerical core. This happens once, and takes about a minute.")
    remove_unused_kernels(cache_folder())


def remove_unused_kernels(folder: Path) -> None:
    """Each upgrade leaves kernels behind. Recent ones stay, as another installation may be using them."""
    for entry in folder.iterdir():
        with suppress(OSError):
            if KERNEL_FOLDER.fullmatch(entry.name) and entry.stat().st_mtime < time.time() - UNUSED_SECONDS:
                shutil.rmtree(entry)


class FingerprintLocator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any], source_file: str) -> None:
        self._py_file = source_file
        self.module = function.__module__.removeprefix("thetascope.model.")

    @classmethod
    def from_function(cls, function: Callable[..., Any], source_file: str) -> "FingerprintLocator":
        return cls(function, source_file)

    def get_cache_path(self) -> str:
        return str(cache_folder() / f"{self.module}-{fingerprint(self.module)}")

    def get_source_stamp(self) -> str:
        return fingerprint(self.module)

    def get_disambiguator(self) -> str:
        return "kernel"


class FingerprintCacheImpl(caching.CompileResultCacheImpl):
    _locator_classes = [FingerprintLocator]  # noqa: RUF012


class KernelCache(caching.FunctionCache):
    _impl_class = FingerprintCacheImpl

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        with suppress(OSError):
            os.utime(self.cache_path)
        compiled = super().load_overload(signature, target_context)
        if compiled is None:
            announce_compilation()
        return compiled

    def save_overload(self, signature: Any, compiled: Any) -> None:
        # A full home folder costs the next run a compilation, but must not end this one.
        with suppress(OSError):
            super().save_overload(signature, compiled)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    compiled: Any = numba.njit(**KERNEL_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Compile a helper that only kernels call. Called from Python, it runs as plain Python.

    It is inlined: a real call counts references to each of its arrays, which costs more than a small helper does.
    """
    return cast(Function, numba.extending.register_jitable(forceinline=True, **STEP_OPTIONS)(function))
