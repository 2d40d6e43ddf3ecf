"""The reviewers' verdicts: a log that only grows, keyed by allele. An allele's last entry is its verdict."""

import json
import sqlite3
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

from thetascope.model.errors import InputError, UsageError
from thetascope.model.store.database import Database
from thetascope.model.store.folder import VERDICTS

VERDICT_NAMES = ("somatic", "germline", "ambiguous", "fail")

DEFINITION = (
    """CREATE TABLE changes (
        contig TEXT NOT NULL, pos INTEGER NOT NULL, "end" INTEGER NOT NULL, ref TEXT NOT NULL, alt TEXT NOT NULL,
        verdict TEXT NOT NULL, tags TEXT NOT NULL, note TEXT NOT NULL, reviewer TEXT NOT NULL, time TEXT NOT NULL,
        version INTEGER PRIMARY KEY, undoes INTEGER REFERENCES changes
    )""",
    "CREATE INDEX changes_by_place ON changes (contig, pos)",
)
OF_ALLELE = 'contig = ? AND pos = ? AND "end" = ? AND ref = ? AND alt = ?'
STANDING = "undoes IS NULL AND version NOT IN (SELECT undoes FROM changes WHERE undoes IS NOT NULL)"


class AlleleKey(NamedTuple):
    contig: str
    pos: int
    end: int
    ref: str
    alt: str

    @classmethod
    def of(cls, row: Mapping[str, Any]) -> "AlleleKey":
        return cls(row["contig"], int(row["pos"]), int(row["end"]), row["ref"], row["alt"])


class Verdict(NamedTuple):
    """The review of one allele after one change. An allele that was never reviewed has the defaults."""

    allele: AlleleKey
    verdict: str = ""
    """One of VERDICT_NAMES, or empty."""
    tags: tuple[str, ...] = ()
    note: str = ""
    reviewer: str = ""
    time: str = ""
    version: int = 0
    """Counts the changes of the whole run."""
    undoes: int | None = None

    @property
    def is_blank(self) -> bool:
        return not (self.verdict or self.tags or self.note)


class VerdictConflict(InputError):
    """Someone else changed the verdict first. Nothing was saved; `current` is what stands."""

    def __init__(self, current: Verdict) -> None:
        self.current = current
        super().__init__(
            f"the verdict on {current.allele.contig}:{current.allele.pos} was changed elsewhere, to "
            f"{current.verdict or 'none'} by {current.reviewer or 'an unnamed reviewer'}. Look at it, then try again."
        )


class Verdicts:
    """Safe across threads and processes. A change is on disk when its method returns."""

    def __init__(self, folder: Path) -> None:
        self._database = Database(folder / VERDICTS, DEFINITION)

    @property
    def writable(self) -> bool:
        return self._database.writable

    def revision(self) -> int:
        """Grows with each change by anyone. Cheap enough to poll."""
        return self._database.read("SELECT coalesce(max(version), 0) FROM changes")[0][0]

    def get(self, allele: AlleleKey) -> Verdict:
        return next(iter(self.history(allele, limit=1)), Verdict(allele))

    def current(self) -> dict[AlleleKey, Verdict]:
        """Every allele that has a verdict, a tag or a note."""
        latest = {change.allele: change for change in self.changes_since(0)}
        return {allele: change for allele, change in latest.items() if not change.is_blank}

    def changes_since(self, revision: int) -> list[Verdict]:
        """Oldest first."""
        rows = self._database.read("SELECT * FROM changes WHERE version > ? ORDER BY version", (revision,))
        return [as_verdict(row) for row in rows]

    def history(self, allele: AlleleKey | None = None, limit: int = -1) -> list[Verdict]:
        """The changes of one allele or of all, newest first."""
        query = f"SELECT * FROM changes WHERE {OF_ALLELE if allele else 1} ORDER BY version DESC LIMIT ?"
        return [as_verdict(row) for row in self._database.read(query, (*(allele or ()), limit))]

    def record(
        self,
        allele: AlleleKey,
        verdict: str,
        tags: Iterable[str] = (),
        note: str = "",
        reviewer: str = "",
        *,
        seen_version: int,
    ) -> Verdict:
        """Replace the allele's review, if it still has the version that the reviewer saw. Empty values clear it."""
        if verdict and verdict not in VERDICT_NAMES:
            raise UsageError(f"verdict {verdict!r} is unknown. Choose one of {', '.join(VERDICT_NAMES)}.")
        with self._database.transaction() as connection:
            current = newest(connection, OF_ALLELE, allele) or Verdict(allele)
            if current.version != seen_version:
                raise VerdictConflict(current)
            return append(connection, Verdict(allele, verdict, tuple(tags), note, reviewer))

    def undo(self, version: int | None = None, reviewer: str = "") -> Verdict | None:
        """Take back the change `version`, or else the last of `reviewer`. Returns what stands then, or None if
        there was nothing to take back. A change that another has since replaced is a conflict.
        """
        with self._database.transaction() as connection:
            condition, value = ("reviewer = ?", reviewer) if version is None else ("version = ?", version)
            target = newest(connection, f"{condition} AND {STANDING}", (value,))
            if target is None:
                return None
            allele = target.allele
            if newest(connection, f"{OF_ALLELE} AND {STANDING}", allele) != target:
                raise VerdictConflict(newest(connection, OF_ALLELE, allele) or target)
            before = newest(connection, f"{OF_ALLELE} AND {STANDING} AND version < ?", (*allele, target.version))
            return append(connection, (before or Verdict(allele, reviewer=reviewer))._replace(undoes=target.version))


def as_verdict(row: tuple[Any, ...]) -> Verdict:
    return Verdict(AlleleKey(*row[:5]), row[5], tuple(json.loads(row[6])), *row[7:])


def newest(connection: sqlite3.Connection, condition: str, values: tuple[Any, ...]) -> Verdict | None:
    query = f"SELECT * FROM changes WHERE {condition} ORDER BY version DESC LIMIT 1"
    row = connection.execute(query, values).fetchone()
    return as_verdict(row) if row else None


def append(connection: sqlite3.Connection, change: Verdict) -> Verdict:
    time = datetime.now(UTC).isoformat(timespec="seconds")
    # A browser can send half of a surrogate pair, which is no UTF-8.
    note, reviewer = (text.encode(errors="replace").decode() for text in (change.note, change.reviewer))
    values = (*change.allele, change.verdict, json.dumps(change.tags), note, reviewer, time, None, change.undoes)
    version = connection.execute(f"INSERT INTO changes VALUES ({', '.join('?' * len(values))})", values).lastrowid
    return change._replace(note=note, reviewer=reviewer, time=time, version=version or 0)
