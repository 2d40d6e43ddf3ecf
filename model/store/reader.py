"""Read the manifest and the table of a run as one, also while a writer replaces them or after it was killed."""

from contextlib import suppress
from pathlib import Path

import pyarrow as pa

from thetascope.model.errors import InputError
from thetascope.model.store import folder as layout
from thetascope.model.store.format_1 import table_as_format_2
from thetascope.model.store.manifest import Manifest, read_manifest
from thetascope.model.store.schema import table_schema

ATTEMPTS = 5


def read_results(folder: Path) -> tuple[Manifest, pa.Table]:
    if not folder.is_dir():
        problem = "is a file" if folder.exists() else "does not exist"
        raise InputError(f"{folder} {problem}. Give the folder that 'thetascope call -o' wrote.")
    if (folder / layout.READY).is_dir():
        with suppress(InputError, OSError), layout.writer_lock(folder):
            layout.finish_replacing(folder)
    for _ in range(ATTEMPTS):
        with suppress(FileNotFoundError):
            manifest = read_manifest(layout.current_file(folder, layout.MANIFEST))
            table = map_table(layout.current_file(folder, layout.TABLE), table_schema(manifest.scenario).names)
            if read_manifest(layout.current_file(folder, layout.MANIFEST)).written == manifest.written:
                return manifest, table
    if (folder / layout.MANIFEST).exists():
        raise InputError(f"{folder} lacks {layout.TABLE}. Copy the whole run folder, or call again into it.")
    if (folder / layout.LOCK).exists():
        raise InputError(f"{folder} is an unfinished run. Wait for it, or repeat its 'thetascope call' to resume it.")
    raise InputError(f"{folder} is not a run: it has no {layout.MANIFEST}. Give the folder that 'call -o' wrote.")


def map_table(path: Path, columns: list[str]) -> pa.Table:
    source = pa.memory_map(bytes(path))
    try:
        return table_as_format_2(pa.ipc.open_file(source).read_all()).select(columns)
    except (pa.ArrowException, OSError, KeyError) as error:
        raise InputError(f"{path} is damaged or cut short. Copy the run again, or call again into it.") from error
