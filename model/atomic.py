"""Files that appear whole or not at all, and never in the place of an input."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from thetascope.model.errors import InputError

INDEX_ENDINGS = ("", ".bai", ".crai", ".csi", ".tbi", ".fai", ".gzi")


def flush_to_disk(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError:
        # Some file systems cannot flush a folder.
        if not path.is_dir():
            raise
    finally:
        os.close(descriptor)


def same_file(first: str | Path, second: str | Path) -> bool:
    try:
        return Path(first).samefile(second)
    except OSError:
        return False


def check_output(path: Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse a place that cannot take a file, or that holds one of `inputs` or its index under any name."""
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is a folder or a device. Give the name of a file to write.")
    if not path.parent.is_dir():
        raise InputError(f"{path} cannot be written: the folder {path.parent} does not exist. Create it first.")
    if any(same_file(path, f"{source}{ending}") for source in inputs for ending in INDEX_ENDINGS):
        raise InputError(f"{path} is an input, and would be overwritten. Choose another name for the output.")


@contextmanager
def whole_file(path: str | Path, inputs: Iterable[str | Path] = ()) -> Iterator[Path]:
    """Yield a temporary path to write. It replaces `path` if the block ends well, and is removed otherwise."""
    check_output(Path(path), inputs)
    target = Path(path).resolve()
    temporary = target.with_name(f".{secrets.token_hex(6)}.partial")
    try:
        temporary.touch(exist_ok=False)
        if target.exists():
            # Patient data that was closed to others stays closed. Some file systems have no modes.
            with suppress(OSError):
                temporary.chmod(target.stat().st_mode & 0o777 | 0o600)
        yield temporary
        flush_to_disk(temporary)
        temporary.replace(target)
        flush_to_disk(target.parent)
    except OSError as error:
        raise write_failure(path, error) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_failure(path: str | Path, error: OSError) -> InputError:
    cause = os.strerror(error.errno) if error.errno else error
    return InputError(f"{path} could not be written: {cause}. Check the permissions and the free space there.")
