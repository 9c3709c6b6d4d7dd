"""Writing the next generation of the graph beside the one that is served, then switching."""

import fcntl
import os
import shutil
import sqlite3
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Final, NamedTuple

import msgspec
from pyoxigraph import Quad, RdfFormat, Store, parse

from core.errors import StoreError
from core.graph.dumps import write_dumps, write_link_sets
from core.graph.generation import CURRENT, GRAPH_FOLDER, Dump, Generation, LinkSet, Summary, current
from core.graph.ledger import Ledger, Part
from core.graph.slots import make_slots
from core.parallel import batched
from core.settings import Settings
from core.store.database import Busy, now

_LEDGER: Final = "ledger.sqlite"
_BULK: Final = 500_000
"""Triples loaded at a time. The loader holds them in memory."""
_CHANGES: Final = 500
"""Changed documents written at a time."""


class Built(NamedTuple):
    summary: Summary
    documents: int
    """How many documents were read: all of them, or those that had changed."""
    afresh: bool


def build(
    settings: Settings, origin: str, revision: int, parts_since: Callable[[int], Iterable[Part]], full: bool
) -> Built:
    """Bring the graph up to `revision` of the catalogue. With another `origin`, it starts again."""
    root = settings.data / GRAPH_FOLDER
    root.mkdir(parents=True, exist_ok=True)
    with _locked(root), _explained(root):
        make_slots(root, settings.sparql_concurrency)
        served = current(settings.data)
        previous = served if served and not full and _can_build_on(served, origin, revision) else None
        if previous is None:
            for file in root.glob(f"{_LEDGER}*"):
                file.unlink()
        elif previous.summary.revision == revision:
            return Built(previous.summary, 0, afresh=False)
        _keep_only(root, served)
        folder = root / f"generation-{uuid.uuid4().hex[:12]}"
        (folder / "dumps").mkdir(parents=True)
        try:
            with closing(Ledger(root / _LEDGER)) as ledger:
                parts = parts_since(previous.summary.revision if previous else 0)
                documents = _write_store(folder / "store", previous, ledger, parts)
                contents = _finish(folder, ledger)
                ledger.commit(folder.name)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        modified = now()
        created = served.summary.created if served else modified
        summary = Summary(folder.name, origin, revision, settings.uri_root, created, modified, *contents)
        _switch(root, summary)
        return Built(summary, documents, afresh=previous is None)


def _can_build_on(served: Generation, origin: str, revision: int) -> bool:
    if served.summary.origin != origin or served.summary.revision > revision:
        return False
    try:
        with closing(Ledger(served.folder.parent / _LEDGER)) as ledger:
            return ledger.generation == served.summary.name
    except sqlite3.DatabaseError:
        return False


def _write_store(path: Path, previous: Generation | None, ledger: Ledger, parts: Iterable[Part]) -> int:
    if previous:
        _checkpoint(previous.store, path)
    store = Store(path)
    documents = (_change if previous else _load)(store, ledger, parts)
    store.flush()
    return documents


def _checkpoint(source: Path, target: Path) -> None:
    """Copy a closed store. RocksDB never rewrites a table file, so generations can share those."""

    def share(old: str, new: str) -> None:
        try:
            (os.link if old.endswith(".sst") else shutil.copy)(old, new)
        except OSError:
            shutil.copy(old, new)

    shutil.copytree(source, target, copy_function=share, ignore=shutil.ignore_patterns("LOG*"))


def _load(store: Store, ledger: Ledger, parts: Iterable[Part]) -> int:
    documents = triples = 0
    waiting: list[bytes] = []
    for part in parts:
        documents += bool(part.own)
        waiting.append(ledger.add(part))
        triples += waiting[-1].count(b"\n")
        if triples >= _BULK:
            store.bulk_extend(_quads(waiting))
            waiting, triples = [], 0
    store.bulk_extend(_quads(waiting))
    # Each bulk load leaves files that overlap, and a query would have to look in all of them.
    store.optimize()
    return documents


def _change(store: Store, ledger: Ledger, parts: Iterable[Part]) -> int:
    documents = 0
    for listed in batched(parts, _CHANGES):
        batch = {part.key: part for part in listed}.values()
        documents += len(batch)
        old = {line for part in batch for line in ledger.withdraw(part.key).splitlines(keepends=True)}
        new = {line for part in batch for line in ledger.add(part).splitlines(keepends=True)}
        for quad in _quads(old - new):
            store.remove(quad)
        store.extend(_quads(new - old))
    return documents


def _quads(lines: Iterable[bytes]) -> Iterator[Quad]:
    # Parsed here because the store's own loader would rename the blank nodes.
    return parse(b"".join(lines), RdfFormat.N_TRIPLES, lenient=True)


def _finish(
    folder: Path, ledger: Ledger
) -> tuple[int, dict[str, Dump], list[LinkSet], dict[str, int], list[str]]:
    """Write the dumps, and check that they hold as many triples as the store."""
    dumps, examples = write_dumps(ledger, folder / "dumps")
    link_sets = list(write_link_sets(ledger, folder / "dumps"))
    store = Store.read_only(str(folder / "store"))
    triples, dumped = len(store), sum(dump.triples for dump in dumps.values())
    if triples != dumped:
        raise StoreError(
            f"the new graph has {triples} triples and its dumps {dumped}; run `nasc graph --full`"
        )
    rows = store.query("SELECT ?class (COUNT(*) AS ?n) { ?thing a ?class } GROUP BY ?class")
    classes = dict(sorted((row[0].value, int(row[1].value)) for row in rows))  # type: ignore[union-attr]
    return triples, dumps, link_sets, classes, examples


def _switch(root: Path, summary: Summary) -> None:
    aside = root / f"{CURRENT}.new"
    with aside.open("wb") as file:
        file.write(msgspec.json.encode(summary))
        file.flush()
        os.fsync(file.fileno())
    aside.replace(root / CURRENT)


def _keep_only(root: Path, served: Generation | None) -> None:
    """Remove older generations. This waits for the next build, so that running queries can finish."""
    for folder in root.glob("generation-*"):
        if served is None or folder != served.folder:
            shutil.rmtree(folder)


@contextmanager
def _locked(root: Path) -> Iterator[None]:
    with (root / "builder.lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Busy(f"{root} is being built by another `nasc graph`; try later") from None
        yield


@contextmanager
def _explained(root: Path) -> Iterator[None]:
    """Oxigraph reports a damaged store as a RuntimeError."""
    try:
        yield
    except (sqlite3.DatabaseError, RuntimeError) as error:
        raise StoreError(f"{root}: {error}; `nasc graph --full` builds it again") from error
