"""The review queue, and links as staff have left them, whether or not the store has caught up."""

import json
import sqlite3
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from msgspec import structs

from core.links import Link, Status
from core.model import type_of
from core.store.database import transaction
from core.store.decisions import Decision, in_force, rulings
from core.store.links import links_of
from core.store.state import get_state, listed, set_state, settled_revision

_ORDER = ("accepted", "review", "rejected")
# A place heading is counted by itself, since it may have no entity of its own.
_USES = """max(
    (SELECT coalesce(sum(uses), 0) FROM identities WHERE identities.entity = {0}),
    (SELECT count(*) FROM headings JOIN mentions ON heading = headings.id WHERE place = {0})
)"""


class Waiting(NamedTuple):
    entity: str
    type: str
    name: str
    uses: int


def uses_of(store: sqlite3.Connection, key: str) -> int:
    """In how many records an entity or a place heading stands."""
    return int(store.execute(f"SELECT {_USES.format('?1')}", (key,)).fetchone()[0])


def decisions_where(staff: sqlite3.Connection, clause: str, *values: object) -> list[Decision]:
    """A part of the log, which may be too long to read whole for every page."""
    rows = map(Decision._make, staff.execute(f"SELECT * FROM decisions WHERE {clause}", values))
    return [row._replace(records=json.loads(str(row.records))) for row in rows]


def applied_decisions(store: sqlite3.Connection) -> int:
    return int(get_state(store, "decisions") or 0)


def standing_links(store: sqlite3.Connection, staff: sqlite3.Connection, key: str) -> list[Link]:
    """An entity's links with every logged decision laid over them: accepted, for review, then rejected."""
    log = decisions_where(staff, "entity = ? ORDER BY id", key)
    return _overlaid(key, links_of(store, [key]).get(key, []), log, applied_decisions(store))


def _overlaid(key: str, links: Sequence[Link], log: Sequence[Decision], applied: int) -> list[Link]:
    decided = rulings(log).links[key]
    reopened = {each.target for each in log if each.action == "undo" and each.id > applied}
    settled_hubs = {link.hub for link in links if decided.get(link.target)}
    merged_away = any(each.action == "merge" and each.id > applied for each in in_force(log))
    coming = {each.target for each in log if each.id > applied} - {link.target for link in links}
    added = [Link(key, target, "staff", 1.0, "review") for target in sorted(coming & decided.keys())]
    standing = []
    for link in (*links, *added):
        status: Status = "review" if link.target in reopened else link.status
        if link.target in decided:
            status = "accepted" if decided[link.target] else "rejected"
        if status != "review" or not (merged_away or link.hub in settled_hubs):
            standing.append(structs.replace(link, status=status))
    return sorted(standing, key=lambda link: _ORDER.index(link.status))


class Queue:
    """The entities that have candidates to review, the most used first.

    Ranking them all reads every link, so it is done once after each run and kept in the staff's database.
    In between, only the entities that decisions name are ranked again.
    """

    def __init__(self, store: sqlite3.Connection, staff: sqlite3.Connection) -> None:
        self._store = store
        self._staff = staff
        last_run = store.execute("SELECT max(id) FROM runs WHERE finished NOT NULL").fetchone()[0]
        basis = repr([last_run, *(get_state(store, name) for name in ("id", "link rules", "gazetteer"))])
        if get_state(staff, "queue basis") != basis:
            self._rank_all(basis)
        if recent := decisions_where(staff, "id > ?", int(get_state(staff, "queue decisions") or 0)):
            self._rank_again({key for each in recent for key in (each.entity, each.target)})

    def counts(self) -> dict[str, int]:
        """How many wait, by type."""
        return dict(self._staff.execute("SELECT type, count(*) FROM queue GROUP BY 1"))

    def page(self, type_: str, offset: int, limit: int) -> list[Waiting]:
        return self._select(type_, "true", [], offset, limit)

    def after(self, type_: str, uses: int, key: str) -> Waiting | None:
        """The next in order, whether or not the one before still waits."""
        found = self._select(type_, "uses = ? AND entity > ?", [uses, key], 0, 1)
        return next(iter(found or self._select(type_, "uses < ?", [uses], 0, 1)), None)

    def _select(self, type_: str, where: str, values: list[object], offset: int, limit: int) -> list[Waiting]:
        if type_:
            where, values = f"{where} AND type = ?", [*values, type_]
        query = f"SELECT * FROM queue WHERE {where} ORDER BY uses DESC, entity LIMIT ? OFFSET ?"
        return [Waiting(*row) for row in self._staff.execute(query, [*values, limit, offset])]

    def _rank_all(self, basis: str) -> None:
        rows = self._store.execute(
            f"""SELECT entity, substr(entity, 1, instr(entity, '/') - 1), name, {_USES.format("open.entity")}
            FROM (SELECT entity, min(name) AS name FROM links WHERE status = 'review' GROUP BY 1) AS open"""
        )
        # Gathered aside, so that no decision has to wait while the store is read.
        self._staff.execute("CREATE TEMP TABLE ranked AS SELECT * FROM queue WHERE false")
        self._staff.execute("BEGIN")
        self._staff.executemany("INSERT INTO ranked VALUES (?, ?, ?, ?)", rows)
        self._staff.commit()
        with transaction(self._staff):
            self._staff.execute("DELETE FROM queue")
            self._staff.execute("INSERT INTO queue SELECT * FROM ranked")
            set_state(self._staff, "queue basis", basis)
            self._note_progress()
        self._staff.execute("DROP TABLE ranked")

    def _rank_again(self, keys: Iterable[str]) -> None:
        query = """SELECT successor FROM json_each(?) CROSS JOIN entities ON entities.key = value
            WHERE successor NOT NULL"""
        keys = {*keys, *(key for (key,) in self._store.execute(query, (listed(keys),)))}
        with transaction(self._staff):
            for key in keys:
                self._staff.execute("DELETE FROM queue WHERE entity = ?", (key,))
                named = self._store.execute("SELECT name FROM links WHERE entity = ?", (key,)).fetchone()
                if named and any(
                    link.status == "review" for link in standing_links(self._store, self._staff, key)
                ):
                    row = Waiting(key, type_of(key), named[0], uses_of(self._store, key))
                    self._staff.execute("INSERT INTO queue VALUES (?, ?, ?, ?)", row)
            self._note_progress()

    def _note_progress(self) -> None:
        """Decisions need no second look once the store has worked out all that follows from them."""
        unsettled = self._store.execute(
            """SELECT 1 FROM unresolved UNION ALL SELECT 1 FROM entities WHERE revision > ?
            UNION ALL SELECT 1 FROM state WHERE name = 'place hubs' AND value = 'stale' LIMIT 1""",
            (settled_revision(self._store),),
        )
        if not unsettled.fetchone():
            set_state(self._staff, "queue decisions", str(applied_decisions(self._store)))
