"""Which document said what, so that a change can take back exactly the old statements."""

import sqlite3
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Final, NamedTuple

from core.model import type_of
from core.rdf import Statements

LINK_PREDICATES: Final = {
    "sameAs": "http://www.w3.org/2002/07/owl#sameAs",
    "closeMatch": "http://www.w3.org/2004/02/skos/core#closeMatch",
}
_LINKS = {f"<{iri}>".encode(): name for name, iri in LINK_PREDICATES.items()}
_SCHEMA = """
CREATE TABLE IF NOT EXISTS generation (name TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS own (key TEXT PRIMARY KEY, packed BLOB NOT NULL);
CREATE TABLE IF NOT EXISTS shared (line BLOB, key TEXT, PRIMARY KEY (line, key)) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS shared_by_key ON shared (key);
CREATE TABLE IF NOT EXISTS links (key TEXT, line BLOB, term TEXT, host TEXT, PRIMARY KEY (key, line))
    WITHOUT ROWID;
"""


class Part(NamedTuple):
    """One document's statements, ready for the ledger. A document that is gone has none."""

    key: str
    own: bytes = b""
    packed: bytes = b""
    shared: tuple[bytes, ...] = ()
    links: tuple[tuple[bytes, str, str], ...] = ()
    """Those own lines that are links outward, each with its term and its target's host."""


def part_of(key: str, said: Statements) -> Part:
    own = b"".join(said.own)
    links = []
    if any(predicate in own for predicate in _LINKS):
        for line in said.own:
            _, predicate, target = line.split(b" ", 2)
            if predicate in _LINKS and target.startswith((b"<http://", b"<https://")):
                links.append((line, _LINKS[predicate], target[: -len(b"> .\n")].split(b"/")[2].decode()))
    return Part(key, own, zlib.compress(own, 1), tuple(said.shared), tuple(links))


class Ledger:
    """All changes are one transaction, which `commit` ends."""

    def __init__(self, path: Path) -> None:
        self._db = sqlite3.connect(path, isolation_level=None)
        try:
            self._db.executescript(f"PRAGMA page_size = 16384; PRAGMA cache_size = -65536; {_SCHEMA} BEGIN")
            self.generation: str | None = self._db.execute("SELECT max(name) FROM generation").fetchone()[0]
        except sqlite3.DatabaseError:
            self.close()
            raise

    def commit(self, generation: str) -> None:
        """Record that the ledger now describes this generation."""
        self._db.execute("REPLACE INTO generation (rowid, name) VALUES (1, ?)", (generation,))
        self._db.commit()

    def close(self) -> None:
        self._db.close()

    def add(self, part: Part) -> bytes:
        """Record a document that the ledger does not hold, and give the lines that it says."""
        if part.own:
            self._db.execute("INSERT INTO own VALUES (?, ?)", (part.key, part.packed))
        if part.shared:
            self._db.executemany("INSERT INTO shared VALUES (?, ?)", [(one, part.key) for one in part.shared])
        if part.links:
            self._db.executemany(
                "INSERT INTO links VALUES (?, ?, ?, ?)", [(part.key, *o) for o in part.links]
            )
        return part.own + b"".join(part.shared)

    def withdraw(self, key: str) -> bytes:
        """Forget a document, and give the lines that no other document says."""
        own = self._db.execute("SELECT packed FROM own WHERE key = ?", (key,)).fetchone()
        if own is None:
            return b""
        alone = self._db.execute(
            """SELECT line FROM shared AS mine WHERE key = ?
               AND NOT EXISTS (SELECT 1 FROM shared WHERE line = mine.line AND key != mine.key)""",
            (key,),
        )
        lines = zlib.decompress(own[0]) + b"".join(line for (line,) in alone)
        for table in ("own", "shared", "links"):
            self._db.execute(f"DELETE FROM {table} WHERE key = ?", (key,))
        return lines

    def documents(self, type_: str) -> Iterator[tuple[str, bytes]]:
        """The keys and own lines of one type, in the order of the keys."""
        rows = self._db.execute("SELECT key, packed FROM own WHERE key >= ? ORDER BY key", (f"{type_}/",))
        for key, packed in rows:
            if type_of(key) != type_:
                return
            yield key, zlib.decompress(packed)

    def shared(self) -> Iterator[bytes]:
        return (line for (line,) in self._db.execute("SELECT DISTINCT line FROM shared ORDER BY line"))

    def links(self) -> Iterator[tuple[str, str, bytes]]:
        """The host, term and line of every link outward, in that order."""
        return self._db.execute("SELECT host, term, line FROM links ORDER BY host, term, line")
