"""Feeding the graph with the documents that have changed since it was last built."""

import json
import sqlite3
from collections.abc import Iterator
from functools import partial
from hashlib import blake2b

from pyoxigraph import Store

from core.graph.building import Built, build
from core.graph.generation import Generation, current
from core.graph.ledger import Part, part_of
from core.parallel import batched, in_parallel
from core.progress import Progress, unwatched
from core.rdf import BATCH, statements
from core.settings import Settings
from core.store.database import reading
from core.vocabulary import vocabulary
from indexer.documents import Documents

FORMAT = 1
"""Raise this when the same documents would give other triples, so that graphs start again."""


def update_graph(settings: Settings, progress: Progress = unwatched, full: bool = False) -> Built:
    with reading(settings.data) as db:
        documents = Documents(db, settings)

        def parts_since(revision: int) -> Iterator[Part]:
            total = sum(1 for _ in documents.changed_since(revision))
            batches = batched(documents.changed_since(revision), BATCH)
            done = 0
            for parts in in_parallel(partial(_Converter, settings), batches, settings.workers):
                done += len(parts)
                progress("Building the graph", done, total)
                yield from parts

        return build(settings, _origin(documents, settings), documents.revision, parts_since, full)


def graph_revision(db: sqlite3.Connection, settings: Settings) -> int | None:
    """The revision of the store that the served graph holds; None if it would have to start again."""
    served = current(settings.data)
    same_origin = served and served.summary.origin == _origin(Documents(db, settings), settings)
    return served.summary.revision if served and same_origin else None


def graph_size(generation: Generation) -> int | None:
    """The triples that a generation's store really holds; None if it cannot be read."""
    try:
        return len(Store.read_only(str(generation.store)))
    except (OSError, RuntimeError):
        return None


def _origin(documents: Documents, settings: Settings) -> str:
    rules = json.dumps([FORMAT, documents.identity, vocabulary().context(settings.uri_root)])
    return blake2b(rules.encode(), digest_size=16).hexdigest()


class _Converter:
    """Turns keys into statements, in a worker.

    A worker may see a later state of the store than its parent. The next update reads those keys again.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def __call__(self, keys: list[str]) -> list[Part]:
        with reading(self._settings.data) as db:
            live = {key: document for key, document in Documents(db, self._settings).build(keys) if document}
        said = dict(zip(live, statements(list(live.values()), self._settings.uri_root), strict=True))
        return [part_of(key, said[key]) if key in said else Part(key) for key in keys]
