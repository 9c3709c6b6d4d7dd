"""Working out all that follows from changed records, hubs, gazetteers and decisions.

Each stage is one transaction and can be run again, so a crash at any point loses nothing.
"""

import sqlite3
from collections.abc import Sequence
from functools import partial

import msgspec

from core.model import type_of
from core.parallel import batched, in_parallel
from core.progress import Progress
from core.settings import Settings
from core.store.changes import Changes
from core.store.database import STORE_FILE, connect_read_only, transaction
from core.store.decisions import Decision, Rulings, decision_log, rulings
from core.store.state import get_state, listed, set_state
from enrich.hubs.hub import open_hubs
from enrich.linker import rules_digest
from enrich.places.gazetteer import Gazetteer
from indexer import assembly
from indexer.documents import Documents
from indexer.identities import Resolution
from indexer.linking import Difference, LinkWriter, link_entities, link_gazetteer, relinked
from indexer.queues import BATCH, queued
from indexer.resolving import ResolveBlocks

_MOST_WAITING = 50_000
"""Changed entities are written many at a time and in order, since their keys are scattered."""
_BATCHES_AHEAD = 12
# Most entities are one heading and nothing more, and need not be described to see that.
_MAY_NEED_A_BRIEF = """SELECT key FROM entities WHERE revision = ? AND (
    brief NOT NULL OR (? AND key GLOB 'place/*')
    OR (SELECT min(heading) < max(heading) OR max(heading IN (SELECT heading FROM authorities))
        FROM identities WHERE entity = key)
    OR EXISTS (SELECT * FROM links WHERE entity = key AND status != 'review')
)"""


def forget_links(db: sqlite3.Connection) -> None:
    """Make the next settling resolve every place and link everything again."""
    db.execute("UPDATE state SET value = 'stale' WHERE name IN ('link rules', 'place hubs')")
    _unresolve_places(db)


def _unresolve_places(db: sqlite3.Connection) -> None:
    db.execute("INSERT OR IGNORE INTO unresolved SELECT id FROM headings WHERE place NOT NULL")


class Settling:
    def __init__(self, db: sqlite3.Connection, settings: Settings, progress: Progress) -> None:
        self._db = db
        self._settings = settings
        self._progress = progress
        self._changes = Changes(db)
        self._links = LinkWriter(db)

    def run(self) -> Difference:
        log = decision_log(self._settings.data)
        ruled = rulings(log)
        stages = (
            self._notice_languages,
            self._notice_gazetteer,
            partial(self._notice_decisions, log),
            partial(self._resolve, ruled),
            partial(self._link_places, ruled),
            partial(self._link_entities, ruled),
            self._refresh_briefs,
        )
        for stage in stages:
            with transaction(self._db):
                stage()
        return self._links.difference

    def _is_news(self, name: str, value: str) -> bool:
        """Whether a named input differs from the one last worked from. It is noted as worked from."""
        news = get_state(self._db, name) != value
        if news:
            set_state(self._db, name, value)
        return news

    def _notice_languages(self) -> None:
        """Records carry their entities' names in the interface's languages."""
        if self._is_news("languages", " ".join(sorted(self._settings.languages))):
            keys = self._db.execute("SELECT key FROM entities WHERE brief NOT NULL")
            self._changes.entities([key for (key,) in keys])

    def _notice_gazetteer(self) -> None:
        gazetteer = Gazetteer(self._db, self._settings)
        former = get_state(self._db, "gazetteer")
        if (gazetteer or former) and self._is_news("gazetteer", gazetteer.version):
            for keys in batched(gazetteer.changed_since(former), BATCH):
                self._changes.entities(keys)
            _unresolve_places(self._db)
            set_state(self._db, "place hubs", "stale")

    def _notice_decisions(self, log: Sequence[Decision]) -> None:
        applied = int(get_state(self._db, "decisions") or 0)
        if not self._is_news("decisions", str(len(log))):
            return
        keys = listed(key for decision in log[applied:] for key in (decision.entity, decision.target))
        self._db.execute(
            """WITH RECURSIVE concerned(key) AS (
                SELECT value FROM json_each(?1)
                UNION SELECT successor FROM entities JOIN concerned USING (key)
            )
            INSERT OR IGNORE INTO unresolved SELECT heading FROM identities WHERE entity IN concerned
            UNION SELECT id FROM headings WHERE place IN (SELECT value FROM json_each(?1))""",
            (keys,),
        )
        gazetteer = Gazetteer(self._db, self._settings)
        if any(type_of(each.entity) == "place" and gazetteer.describe(each.entity) for each in log[applied:]):
            set_state(self._db, "place hubs", "stale")

    def _resolve(self, ruled: Rulings) -> None:
        blocks = queued(
            self._settings.data,
            "SELECT DISTINCT block FROM unresolved CROSS JOIN headings ON id = heading",
            [],
            self._progress,
            "Resolving names",
        )
        job = partial(ResolveBlocks, self._settings, ruled)
        entities: set[str] = set()
        successors: dict[str, str] = {}
        for found in in_parallel(job, blocks, self._settings.workers, ahead=_BATCHES_AHEAD):
            self._store(found)
            entities |= found.entities
            successors |= found.successors
            if len(entities) > _MOST_WAITING:
                self._mark(entities, successors)
                entities, successors = set(), {}
        self._mark(entities, successors)
        self._db.execute("DELETE FROM unresolved")
        self._db.execute(
            """UPDATE entities SET successor = NULL WHERE revision = ? AND +successor NOT NULL
            AND EXISTS (SELECT * FROM identities WHERE entity = key)""",
            (self._changes.revision,),
        )

    def _store(self, found: Resolution) -> None:
        db = self._db
        db.execute(
            "DELETE FROM identities WHERE heading IN (SELECT value FROM json_each(?))",
            (listed(found.replaced),),
        )
        db.executemany("INSERT INTO identities VALUES (?, ?, ?, ?, ?)", found.identities)
        for id_, identifiers in found.unused:
            db.execute("DELETE FROM headings WHERE id = ?", (id_,))
            db.executemany(
                "DELETE FROM heading_identifiers WHERE identifier = ? AND heading = ?",
                [(each, id_) for each in identifiers],
            )
        self._changes.users_of_headings(found.moved_headings)
        self._changes.records(found.moved_records)
        self._links.write("heading", relinked(db, "heading", found.links))

    def _mark(self, entities: set[str], successors: dict[str, str]) -> None:
        self._changes.entities(entities.union(successors))
        self._db.executemany("UPDATE entities SET successor = ?2 WHERE key = ?1", sorted(successors.items()))

    def _link_places(self, ruled: Rulings) -> None:
        versions = " ".join(hub.version for hub in open_hubs(self._settings.data) if hub.count("place"))
        if self._is_news("place hubs", versions) and link_gazetteer(
            self._db, self._settings, ruled, self._links, self._progress
        ):
            set_state(self._db, "birthplaces", "stale")
        if self._is_news("birthplaces", get_state(self._db, "gazetteer")):
            # Persons point at the gazetteer's places through these links.
            born = self._db.execute(
                """SELECT entity FROM links WHERE status = 'accepted' AND stage = 'entity'
                AND instr(data, CAST('thPlace' AS BLOB))"""
            )
            self._changes.entities([key for (key,) in born])

    def _link_entities(self, ruled: Rulings) -> None:
        digest = rules_digest(self._settings.data)
        afresh = self._is_news("link rules", digest)
        if afresh or digest or get_state(self._db, "decisions") != "0":
            since = 0 if afresh else self._changes.revision
            link_entities(self._db, self._settings, ruled, since, self._links, self._progress)

    def _refresh_briefs(self) -> None:
        """Mark the records of each entity whose brief has changed, then close the revision."""
        revision = self._changes.revision
        self._changes.described_by_records()
        self._db.commit()
        self._db.execute("BEGIN IMMEDIATE")
        keys = queued(
            self._settings.data,
            _MAY_NEED_A_BRIEF,
            [revision, bool(get_state(self._db, "gazetteer"))],
            self._progress,
            "Describing",
        )
        for briefs in in_parallel(partial(_ChangedBriefs, self._settings), keys, self._settings.workers):
            self._db.executemany("UPDATE entities SET brief = ?2 WHERE key = ?1", briefs.items())
            self._changes.users_of_entities(briefs)
        self._changes.described_by_records()
        if self._changes.any():
            set_state(self._db, "revision", str(revision))


class _ChangedBriefs:
    def __init__(self, settings: Settings) -> None:
        self._db = connect_read_only(settings.data / STORE_FILE)
        self._documents = Documents(self._db, settings)
        self._languages = settings.languages

    def __call__(self, keys: Sequence[str]) -> dict[str, bytes | None]:
        rows = self._db.execute(
            """SELECT entities.key, brief FROM json_each(?) CROSS JOIN entities ON entities.key = value
            WHERE EXISTS (SELECT * FROM identities WHERE entity = entities.key)""",
            (listed(keys),),
        )
        stored = dict(rows)
        briefs = {
            key: None
            if each.plain
            else msgspec.msgpack.encode(assembly.brief_of(each.document, self._languages, each.targets))
            for key, each in self._documents.entities.described(list(stored)).items()
        }
        return {key: brief for key, brief in briefs.items() if brief != stored[key]}
