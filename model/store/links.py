"""The reference and reads of a run, which its evidence is recomputed from, and finding them again after a move."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from thetascope.model.errors import InputError, UsageError
from thetascope.model.settings import Settings
from thetascope.model.store.manifest import Manifest


def linked_inputs(settings: Settings) -> dict[str, str]:
    return {"reference": settings.reference, **settings.alignments}


def size_of(path: str | Path) -> int | None:
    try:
        return Path(path).stat().st_size if Path(path).is_file() else None
    except OSError:
        return None


def input_sizes(settings: Settings) -> dict[str, int]:
    return {role: size for role, path in linked_inputs(settings).items() if (size := size_of(path)) is not None}


def is_input(manifest: Manifest, role: str, path: str | Path) -> bool:
    """Compressed reads that differ at all differ in size, and a copy keeps its size but not its date."""
    size = size_of(path)
    return size is not None and size == manifest.input_sizes.get(role, size)


def missing_inputs(manifest: Manifest) -> dict[str, str]:
    """By role, the recorded paths that no longer hold the file that was called."""
    return {role: path for role, path in linked_inputs(manifest.settings).items() if not is_input(manifest, role, path)}


def with_paths(manifest: Manifest, paths: Mapping[str, str]) -> Manifest:
    alignments = linked_inputs(manifest.settings) | dict(paths)
    reference = alignments.pop("reference")
    return replace(manifest, settings=replace(manifest.settings, reference=reference, alignments=alignments))


def follow_move(manifest: Manifest, folder: Path) -> Manifest:
    """Find missing inputs that moved along with the run, or that lie in or beside its folder."""
    found = {}
    for role, path in missing_inputs(manifest).items():
        moved_along = os.path.normpath(folder / os.path.relpath(path, manifest.folder or folder))
        for place in (moved_along, folder / Path(path).name, folder.parent / Path(path).name):
            if role in manifest.input_sizes and is_input(manifest, role, place):
                found[role] = str(place)
                break
    return with_paths(manifest, found)


def relinked(manifest: Manifest, places: Mapping[str, str | Path], force: bool) -> Manifest:
    """Point each role at a file, or at the file of the recorded name in a folder."""
    recorded = linked_inputs(manifest.settings)
    paths = {}
    sizes = dict(manifest.input_sizes)
    for role, place in places.items():
        if role not in recorded:
            raise UsageError(f"this run has no {role} to relink. It has: {', '.join(recorded)}.")
        path = Path(place).expanduser().absolute()
        if path.is_dir():
            path /= Path(recorded[role]).name
        size = size_of(path)
        if size is None:
            raise InputError(f"{path} does not exist. Give the place of the run's {role} file.")
        if not (force or is_input(manifest, role, path)):
            raise InputError(
                f"{path} is not the run's {role} file: it has {size:,} bytes, not {sizes[role]:,}. Give the file that "
                "was called; if this is the same data in another form, use Run.relink(..., force=True)."
            )
        paths[role] = str(path)
        sizes[role] = size
    return replace(with_paths(manifest, paths), input_sizes=sizes)
