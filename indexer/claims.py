"""What one load has seen so far, and the rule for records that share a number."""

import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from core.model import hashed_key
from core.store.records import Version
from core.store.state import listed


class Claim(NamedTuple):
    key: str
    title: str
    origin: str
    file: str
    position: int


class Claims:
    """The keys taken in this load. They lie in a temporary table, so a load of any size fits in memory."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db
        db.execute("DROP TABLE IF EXISTS temp.claims")
        db.execute(
            "CREATE TEMP TABLE claims (key TEXT PRIMARY KEY, title, origin, file, position) WITHOUT ROWID"
        )

    def claim(self, key: str, version: Version, file: str, position: int) -> tuple[str, Claim | None]:
        """The key that a record gets, and the earlier record of this load that has its number, if any.

        A repeat is a later version of the same record, unless its title differs and it is either in the
        same file or from another origin. Then both are kept, the later under a longer key.
        """
        row = (key, version.title, version.origin, file, position)
        if self._db.execute("INSERT OR IGNORE INTO claims VALUES (?, ?, ?, ?, ?)", row).rowcount:
            return key, None
        earlier = Claim(*self._db.execute("SELECT * FROM claims WHERE key = ?", (key,)).fetchone())
        titles = {version.title, earlier.title}
        if len(titles) == 2 and all(titles) and (file == earlier.file or version.origin != earlier.origin):
            key = f"{key}~{hashed_key('', version.title)[1:9]}"
        self._db.execute("INSERT OR REPLACE INTO claims VALUES (?, ?, ?, ?, ?)", (key, *row[1:]))
        return key, earlier

    def spare(self, keys: Iterable[str]) -> None:
        """Count keys as seen, though their records could not be loaded."""
        self._db.execute(
            "INSERT OR IGNORE INTO claims SELECT value, '', '', '', 0 FROM json_each(?)", (listed(keys),)
        )

    def unseen(self, source: str) -> list[int]:
        """The source's live records that this load did not have, of the kinds that it had."""
        rows = self._db.execute(
            """SELECT id FROM records WHERE source = ? AND NOT deleted AND key NOT IN (SELECT key FROM claims)
            AND kind IN (SELECT DISTINCT substr(key, 1, instr(key, '/') - 1) FROM claims)""",
            (source,),
        )
        return [id_ for (id_,) in rows]
