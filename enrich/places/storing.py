"""Writing descriptions of places to the store, and keeping the derived tables in step."""

import json
import sqlite3
from dataclasses import dataclass
from hashlib import blake2b

from enrich.places.place import BadPlace, Detail, Place, combined, encode
from enrich.places.rules import Rules
from enrich.places.spelling import alternatives, name_key, without_brackets


@dataclass
class Loaded:
    """Counts of the entries read. A parent that is only mentioned is not among them."""

    read: int = 0
    added: int = 0
    updated: int = 0
    unchanged: int = 0
    rejected: int = 0


def stored_place(db: sqlite3.Connection, key: str) -> Place | None:
    return combined(
        body for (body,) in db.execute("SELECT body FROM gazetteer_description WHERE key = ?", (key,))
    )


class Writer:
    """One revision of the gazetteer, made inside the caller's transaction. Call `finish` last."""

    def __init__(self, db: sqlite3.Connection, rules: Rules, loaded: Loaded) -> None:
        self._db = db
        self._rules = rules
        self._loaded = loaded
        self._revision = db.execute("SELECT coalesce(max(revision), 0) + 1 FROM gazetteer_place").fetchone()[
            0
        ]
        self._summaries: dict[tuple[str, str], bytes] = {}
        # The places that may have gained or lost evidence of where they lie.
        self._touched: set[str] = set()

    def add(self, places: list[Place], origin: str) -> None:
        """Store one entry: a place, followed by whatever it says of others."""
        try:
            bodies = [encode(place) for place in places]
        except UnicodeError as error:
            raise BadPlace("its text is not UTF-8") from error
        for position, (place, body) in enumerate(zip(places, bodies, strict=True)):
            if place.detail == Detail.SUMMARY:
                slot = place.key, f"parent in {origin}"
                self._summaries[slot] = max(self._summaries.get(slot, b""), body, key=lambda b: (len(b), b))
                continue
            # A place has any number of added names, so each is a description of its own.
            slot = place.key, f"name {place.names[0]}" if place.detail == Detail.NAME else origin
            outcome = self._put(*slot, place.modified, body, bool(place.replacement))
            if position == 0:
                setattr(self._loaded, outcome, getattr(self._loaded, outcome) + 1)

    def finish(self) -> None:
        for (key, origin), body in self._summaries.items():
            self._put(key, origin, "", body)
        mentioned = self._db.execute(
            """SELECT value, implied FROM json_each(?) CROSS JOIN gazetteer_place AS place
               ON place.key = value WHERE implied IS NOT NULL""",
            (json.dumps(sorted(self._touched)),),
        )
        for key, before in mentioned.fetchall():
            if (implied := self._implied_parents(key)) != json.loads(before):
                self._db.execute(
                    "UPDATE gazetteer_place SET implied = ?, revision = ? WHERE key = ?",
                    (json.dumps(implied), self._revision, key),
                )
                self._db.execute("DELETE FROM gazetteer_relation WHERE key = ?", (key,))
                self._relate(key, "parent", implied)

    def _put(self, key: str, origin: str, modified: str, body: bytes, merger: bool = False) -> str:
        """Replace what `origin` said before, unless that was newer. A merger may come without a date."""
        changed = self._db.execute(
            """INSERT INTO gazetteer_description VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE
               SET modified = excluded.modified, body = excluded.body
               WHERE (excluded.modified >= modified OR ?) AND excluded.body != body""",
            (key, origin, modified, body, merger),
        ).rowcount
        place = stored_place(self._db, key) if changed else None
        if place is None:
            return "unchanged"
        digest = blake2b(encode(place), digest_size=8).digest()
        before = self._db.execute(
            "SELECT digest, implied FROM gazetteer_place WHERE key = ?", (key,)
        ).fetchone()
        if before and before[0] == digest:
            return "unchanged"
        if before:
            self._db.execute("DELETE FROM gazetteer_name WHERE key = ?", (key,))
            former = self._db.execute("DELETE FROM gazetteer_relation WHERE key = ? RETURNING other", (key,))
            self._touched.update(other for (other,) in former)
        self._touched.update([key] if place.detail == Detail.SUMMARY else place.parents)
        self._index(place, digest)
        return "updated" if before and before[1] is None else "added"

    def _index(self, place: Place, digest: bytes) -> None:
        category = place.categories[0].id if place.categories else ""
        implied = "[]" if place.detail == Detail.SUMMARY else None
        self._db.execute(
            "REPLACE INTO gazetteer_place VALUES (?, ?, ?, ?, ?, ?)",
            (place.key, category, place.region, digest, implied, self._revision),
        )
        texts = {text for name in place.names for text in (*alternatives(name.text), name.genitive) if text}
        keys = {name_key(text) for text in texts | set(map(without_brackets, texts))} - {""}
        self._db.executemany("INSERT INTO gazetteer_name VALUES (?, ?)", [(key, place.key) for key in keys])
        self._relate(place.key, "parent", list(place.parents))
        self._relate(place.key, "cluster", list(place.cluster))
        self._relate(place.key, "replacement", [place.replacement] if place.replacement else [])

    def _relate(self, key: str, relation: str, others: list[str]) -> None:
        if others:
            rows = [(other, relation, key) for other in others]
            self._db.executemany("INSERT INTO gazetteer_relation VALUES (?, ?, ?)", rows)

    def _implied_parents(self, key: str) -> list[str]:
        """The larger places that hold everything known to be in this one."""
        shared = self._db.execute(
            """WITH inside AS MATERIALIZED (
                   SELECT key FROM gazetteer_relation CROSS JOIN gazetteer_place USING (key)
                   WHERE other = ? AND relation = 'parent' AND implied IS NULL)
               SELECT other FROM inside CROSS JOIN gazetteer_relation USING (key) WHERE relation = 'parent'
               GROUP BY other HAVING count(*) = (SELECT count(*) FROM inside) ORDER BY other""",
            (key,),
        )
        places = {other: stored_place(self._db, other) for (other,) in shared.fetchall()}
        levels = {other: self._rules.level_of(place) for other, place in places.items() if place}
        return [other for other, level in levels.items() if level < levels[key]]
