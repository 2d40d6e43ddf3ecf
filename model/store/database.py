"""A small SQLite file that stays sound on a network file system, and readable in a read-only folder.

It uses the rollback journal, since WAL needs memory that all its users share, and a connection for each use, since
NFS shows another machine's writes only to those who open the file afterwards.
"""

import fcntl
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from thetascope.model.errors import InputError
from thetascope.model.store.folder import NO_LOCKS

LAYOUT_VERSION = 1
PATIENCE_SECONDS = 10


class Database:
    """The file is created by the first transaction. Until then it reads as empty tables."""

    def __init__(self, path: Path, definition: Sequence[str]) -> None:
        self.path = path
        self.definition = definition

    @property
    def writable(self) -> bool:
        return all(os.access(path, os.W_OK) for path in (self.path.parent, self.path) if path.exists())

    def read(self, query: str, values: tuple[Any, ...] = ()) -> list[Any]:
        with self._explaining("read"):
            if not self.path.exists():
                return self._read(":memory:", query, values)
            try:
                return self._read(self._address("rw"), query, values)
            except sqlite3.OperationalError as error:
                if self.writable or error.sqlite_errorname.startswith("SQLITE_BUSY"):
                    raise
            # In a read-only folder SQLite can neither roll back a killed writer's change nor make its lock folder.
            with tempfile.TemporaryDirectory() as scratch:
                for path in filter(Path.exists, (self.path, Path(f"{self.path}-journal"))):
                    shutil.copyfile(path, Path(scratch, path.name))
                return self._read(Path(scratch, self.path.name).as_uri(), query, values)

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """Excludes other writers from the start, and is durable at the end."""
        with self._explaining("saved"), self._connect(self._address("rwc")) as connection:
            connection.execute("PRAGMA synchronous = EXTRA")
            connection.execute("PRAGMA fullfsync = ON")
            connection.execute("BEGIN IMMEDIATE")
            if not self._has_tables(connection):
                self._create_tables(connection)
            yield connection
            connection.execute("COMMIT")

    def _read(self, address: str, query: str, values: tuple[Any, ...]) -> list[Any]:
        with self._connect(address) as connection:
            if self._has_tables(connection):
                return connection.execute(query, values).fetchall()
        with self._connect(":memory:") as connection:
            self._create_tables(connection)
            return connection.execute(query, values).fetchall()

    def _connect(self, address: str) -> closing[sqlite3.Connection]:
        return closing(sqlite3.connect(address, uri=True, timeout=PATIENCE_SECONDS, isolation_level=None))

    def _address(self, mode: str) -> str:
        return f"{self.path.absolute().as_uri()}?mode={mode}{'' if self._has_locks else '&vfs=unix-dotfile'}"

    @cached_property
    def _has_locks(self) -> bool:
        """Lustre and NFS may be mounted without locks. SQLite then locks by making a folder beside the file."""
        try:
            with tempfile.TemporaryFile(dir=self.path.parent) as probe:
                fcntl.lockf(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in NO_LOCKS
        return True

    def _has_tables(self, connection: sqlite3.Connection) -> bool:
        version = connection.execute("PRAGMA user_version").fetchone()[0]
        if version > LAYOUT_VERSION:
            raise InputError(f"{self.path} was written by a newer thetascope. Upgrade thetascope.")
        return version > 0

    def _create_tables(self, connection: sqlite3.Connection) -> None:
        for statement in (*self.definition, f"PRAGMA user_version = {LAYOUT_VERSION}"):
            connection.execute(statement)

    @contextmanager
    def _explaining(self, action: str) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            name = getattr(error, "sqlite_errorname", "")
            if name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
                remedy = "Restore the file, or move it away to start the review anew"
            elif name.startswith("SQLITE_BUSY"):
                stale = "" if self._has_locks else f"; if no one is reviewing, remove {self.path}.lock"
                remedy = f"Try again{stale}"
            else:
                remedy = "Check the permissions and the free space, or copy the run to a folder that you can write"
            raise InputError(f"the verdicts in {self.path} could not be {action}: {error}. {remedy}.") from error
