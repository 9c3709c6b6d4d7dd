"""The scratch database in which the parts of each record come together, sorted on disk."""

import sqlite3
from collections.abc import Iterator, Mapping
from pathlib import Path

import msgspec

from enrich.hubs.statements import Record, merge

CACHE_KIB = 128 * 1024
"""The memory that SQLite may use for pages, and again for each run of a sort."""
RANGE_RECORDS = 2000
RANGE_BYTES = 4 * 2**20
"""A worker is given records until it has either this many, or this much."""

_encode = msgspec.json.Encoder().encode
_decode = msgspec.json.Decoder(list[Record]).decode


def scratch_database(path: Path) -> sqlite3.Connection:
    """A database to be filled quickly, and thrown away if anything goes wrong."""
    db = sqlite3.connect(path)
    for pragma in (
        "page_size = 8192",
        "journal_mode = OFF",
        "synchronous = OFF",
        f"cache_size = -{CACHE_KIB}",
    ):
        db.execute(f"PRAGMA {pragma}")
    return db


def read_only(path: Path) -> sqlite3.Connection:
    """A database that nobody will write to again, and that so needs no locks."""
    return sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True, check_same_thread=False)


def parts(records: Mapping[str, Record]) -> bytes:
    """Records in the form that Staging.add takes: one JSON object, which SQLite itself takes apart."""
    return _encode({key: record for key, record in records.items() if record})


class Staging:
    """The writing side, in the main process."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "records.sqlite"
        self._parts = folder / "parts.sqlite"
        self._db = scratch_database(self._parts)
        # A sort is as large as the dump, and the system's temporary folder is often small or in memory.
        self._db.execute("PRAGMA temp_store_directory = '{}'".format(str(folder).replace("'", "''")))
        self._db.execute("PRAGMA threads = 2")
        self._db.execute("CREATE TABLE parts (key TEXT, body TEXT)")

    def add(self, records: bytes) -> None:
        self._db.execute("INSERT INTO parts SELECT key, value FROM json_each(CAST(? AS TEXT))", (records,))

    def sort(self) -> list[tuple[int, int]]:
        """Join each record's parts, number the records in the order of their keys, and share them out."""
        self._db.commit()
        self._db.execute("ATTACH ? AS sorted", (str(self.path),))
        self._db.executescript("""
            PRAGMA sorted.journal_mode = OFF;
            PRAGMA sorted.synchronous = OFF;
            CREATE TABLE sorted.records (id INTEGER PRIMARY KEY, key TEXT, body BLOB);
            INSERT INTO records (key, body)
                SELECT key, CAST('[' || group_concat(body) || ']' AS BLOB)
                FROM parts GROUP BY key ORDER BY key;
            CREATE INDEX sorted.by_key ON records (key);
        """)
        count = self._db.execute("SELECT coalesce(max(id), 0) FROM records").fetchone()[0]
        ranges = [
            part
            for first in range(1, count + 1, RANGE_RECORDS)
            for part in self._small_ranges(first, min(first + RANGE_RECORDS - 1, count))
        ]
        self._db.execute("DETACH sorted")
        self._db.execute("DROP TABLE parts")
        self._db.execute("VACUUM")
        return ranges

    def _small_ranges(self, first: int, last: int) -> list[tuple[int, int]]:
        query = "SELECT sum(length(body)) FROM records WHERE id BETWEEN ? AND ?"
        if first == last or self._db.execute(query, (first, last)).fetchone()[0] <= RANGE_BYTES:
            return [(first, last)]
        middle = (first + last) // 2
        return self._small_ranges(first, middle) + self._small_ranges(middle + 1, last)

    def close(self) -> None:
        self._db.rollback()
        # The setting belongs to the whole process, and its folder is about to go.
        self._db.execute("PRAGMA temp_store_directory = ''")
        self._db.close()


class Staged:
    """The reading side, in each worker."""

    def __init__(self, path: Path) -> None:
        self._db = read_only(path)

    def between(self, first: int, last: int) -> Iterator[tuple[int, str, Record]]:
        query = "SELECT id, key, body FROM records WHERE id BETWEEN ? AND ?"
        for id_, key, body in self._db.execute(query, (first, last)).fetchall():
            found = _decode(body)
            yield id_, key, found[0] if len(found) == 1 else _whole(found)

    def get(self, key: str) -> Record:
        """What the dump says of a subject, which may be nothing."""
        row = self._db.execute("SELECT body FROM records WHERE key = ?", (key,)).fetchone()
        return _whole(_decode(row[0])) if row else {}


def _whole(found: list[Record]) -> Record:
    record = found[0]
    for part in found[1:]:
        merge(record, part)
    return record
