"""Feeding the graph with the documents that have changed since it was last built."""

import json
from collections.abc import Iterator
from functools import partial
from hashlib import blake2b

from core.graph.building import Built, build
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

        rules = json.dumps([FORMAT, documents.identity, vocabulary().context(settings.uri_root)])
        return build(settings, blake2b(rules.encode()).hexdigest(), documents.revision, parts_since, full)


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
