"""What the catalogue holds, and whether index and graph have kept up with it."""

import sqlite3
from contextlib import closing
from dataclasses import dataclass

from core.errors import EngineError
from core.graph.generation import current
from core.search import open_engine
from core.settings import Settings
from core.store.decisions import decision_log
from core.store.problems import problem_counts
from core.store.runs import Run, last_runs
from core.store.state import get_state, settled_revision
from enrich.hubs.hub import open_hubs
from enrich.linker import rules_digest
from indexer.graph import graph_revision
from indexer.preparing import mappings_digest
from indexer.publishing import indexed_revision

CURRENT = "current"


@dataclass
class Coverage:
    entities: int = 0
    linked: int = 0
    in_review: int = 0


@dataclass
class Status:
    sources: dict[str, dict[str, int]]
    """Each source's live records by kind, and its deleted ones."""
    entities: dict[str, Coverage]
    """By type, those that records mention."""
    hubs: dict[str, int]
    """Accepted links by hub."""
    problems: int
    engine: str
    store: str
    index: str
    graph: str
    """These three are CURRENT, or else say what is wrong and what mends it."""
    runs: list[Run]


def status(db: sqlite3.Connection, settings: Settings) -> Status:
    sources: dict[str, dict[str, int]] = {}
    query = "SELECT source, iif(deleted, 'deleted', kind), count(*) FROM records GROUP BY 1, 2"
    for source, kind, count in db.execute(query):
        sources.setdefault(source, {})[kind] = count
    hubs = {hub.name: 0 for hub in open_hubs(settings.data)}
    hubs.update(db.execute("SELECT hub, count(*) FROM links WHERE status = 'accepted' GROUP BY 1"))
    return Status(
        sources=sources,
        entities=_coverage(db),
        hubs=hubs,
        problems=sum(count for *_, count in problem_counts(db)),
        engine="Elasticsearch" if settings.elasticsearch_url else "embedded",
        store=_store(db, settings),
        index=_index(db, settings),
        graph=_graph(db, settings),
        runs=last_runs(db),
    )


def _coverage(db: sqlite3.Connection) -> dict[str, Coverage]:
    rows = db.execute(
        """SELECT substr(entity, 1, instr(entity, '/') - 1), count(*), sum(linked), sum(waiting > linked)
        FROM (
            SELECT entity,
                entity GLOB 'place/*-*' OR EXISTS (
                    SELECT * FROM links WHERE links.entity = live.entity AND status = 'accepted'
                ) AS linked,
                EXISTS (SELECT * FROM links WHERE links.entity = live.entity AND status = 'review') AS waiting
            FROM (SELECT DISTINCT entity FROM identities) AS live
        ) GROUP BY 1"""
    )
    return {type_: Coverage(*counts) for type_, *counts in rows}


def _store(db: sqlite3.Connection, settings: Settings) -> str:
    if get_state(db, "mappings") not in ("", mappings_digest(settings.data)):
        return "mapped with other mappings; run `nasc reindex`"
    unsettled = db.execute(
        """SELECT 1 FROM unresolved UNION ALL SELECT 1 FROM records WHERE revision > ?1
        UNION ALL SELECT 1 FROM entities WHERE revision > ?1 LIMIT 1""",
        (settled_revision(db),),
    )
    if unsettled.fetchone() or len(decision_log(settings.data)) != int(get_state(db, "decisions") or 0):
        return "has changes that are not yet linked; unless a command is running, run `nasc update`"
    if get_state(db, "link rules") != rules_digest(settings.data):
        return "linked with other hubs or rules; run `nasc link`"
    return CURRENT


def _index(db: sqlite3.Connection, settings: Settings) -> str:
    try:
        with closing(open_engine(settings)) as engine:
            about = engine.about()
    except EngineError as error:
        return f"unavailable: {error}"
    if about is None:
        return "not built; run `nasc reindex`"
    revision = indexed_revision(db, about)
    if revision is None:
        return "built from another store or by another release; run `nasc reindex`"
    if about.get("mappings") != get_state(db, "mappings"):
        return "built with other mappings; run `nasc reindex`"
    return CURRENT if revision == settled_revision(db) else "behind the store; run `nasc update`"


def _graph(db: sqlite3.Connection, settings: Settings) -> str:
    if current(settings.data) is None:
        return "not built; `nasc graph` builds it"
    return (
        CURRENT
        if graph_revision(db, settings) == settled_revision(db)
        else "behind the store; run `nasc graph`"
    )
