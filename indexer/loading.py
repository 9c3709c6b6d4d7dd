"""Bringing the store into line with a stream of records."""

import sqlite3
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import msgspec

from core.parallel import in_parallel
from core.settings import Settings
from core.store.database import transaction
from core.store.problems import Problem, add_problems, forget_file, outcome_of
from core.store.records import RecordWriter, Version
from indexer.claims import Claims
from indexer.inputs import Batch
from indexer.marc import Raw
from indexer.preparing import PrepareBatch, Prepared, Preparer, Reading, record_key
from indexer.reporting import Reporter

_COMMIT_EVERY = 50_000


@dataclass
class Summary:
    read: int = 0
    added: int = 0
    updated: int = 0
    unchanged: int = 0
    deleted: int = 0
    rejected: int = 0


Change = tuple[Version | None, list[Problem]]
"""A record's new version, or None for an OAI-PMH deletion, with what was noted on it."""


class Load:
    """One load of one source.

    New records are written as they come. Changes to known ones wait for `finish`, so that a number
    which occurs twice counts once, and loading the same file again changes nothing.
    """

    def __init__(self, db: sqlite3.Connection, settings: Settings, reading: Reading) -> None:
        self.summary = Summary()
        self.reporter = Reporter()
        self.refusal = ""
        """Why a full load did not delete what it lacked."""
        self._db = db
        self._settings = settings
        self._reading = reading
        self._writer = RecordWriter(db)
        self._claims = Claims(db)
        self._files: set[str] = set()
        db.execute("DROP TABLE IF EXISTS temp.waiting")
        db.execute("CREATE TEMP TABLE waiting (record INTEGER PRIMARY KEY, change BLOB)")

    def run(self, batches: Iterable[Batch], *, keep: bool = True, full_share: float | None = None) -> None:
        """Load the batches. With `full_share`, also delete what they lack, up to that share of the source."""
        with transaction(self._db):
            self._read(batches, keep)
            self._apply_waiting()
            if full_share is not None:
                self.refusal = self._delete_unseen(full_share)
            if not keep:
                self._db.rollback()

    def _read(self, batches: Iterable[Batch], keep: bool) -> None:
        sent: deque[Batch] = deque()

        def send() -> Iterator[list[tuple[str, bytes]]]:
            for batch in batches:
                sent.append(batch)
                yield [(raw.syntax, raw.data) for raw in batch.records if not raw.deleted]

        job = partial(PrepareBatch, self._settings.data, self._reading)
        committed = 0
        for prepared, headings in in_parallel(job, send(), self._settings.workers):
            self._writer.add_headings(headings)
            self._take(sent.popleft(), iter(prepared))
            if keep and self.summary.read - committed >= _COMMIT_EVERY:
                committed = self.summary.read
                self._db.commit()
                self._db.execute("BEGIN IMMEDIATE")

    def _take(self, batch: Batch, results: Iterator[Prepared]) -> None:
        if batch.file not in self._files:
            self._files.add(batch.file)
            forget_file(self._db, self._reading.source, batch.file)
        new: dict[str, tuple[Version, list[Problem]]] = {}
        for raw in batch.records:
            if raw.deleted:
                self._add(new)
                self._delete_by_header(raw.header)
            else:
                self._take_record(batch.file, raw, next(results), new)
        self._add(new)
        for problem in batch.problems(self._reading.source):
            self._report(problem)

    def _take_record(
        self, file: str, raw: Raw, prepared: Prepared, new: dict[str, tuple[Version, list[Problem]]]
    ) -> None:
        self.summary.read += 1
        version = prepared.version
        problem = partial(
            Problem, self._reading.source, file, raw.position, raw.where, version.number if version else ""
        )
        if version is None or prepared.rejection:
            self.summary.rejected += 1
            self._claims.spare([version.key] if version else [])
            self._report(problem("rejected", "record", prepared.rejection))
            return
        usual = record_key(version.kind, self._reading.source, version.number)
        key, earlier = self._claims.claim(usual, version, file, raw.position)
        if earlier:
            self._add(new)
            result = "this one replaces it" if key == usual else f"their titles differ, so this one is {key}"
            where = f"record {earlier.position}" + ("" if earlier.file == file else f" of {earlier.file}")
            self._report(problem("repaired", "repeated-id", f"{where} has the same id; {result}"))
        self.summary.unchanged += 1
        if prepared.stored_as == key and not (earlier or raw.header):
            return
        row = self._db.execute(
            "SELECT id, digest, source, header FROM records WHERE key = ?", (key,)
        ).fetchone()
        if row and row[2] != self._reading.source:
            self.summary.unchanged -= 1
            self.summary.rejected += 1
            self._report(problem("rejected", "record", f"{key} belongs to the source {row[2]}"))
            return
        if row and row[1] == version.digest and (not raw.header or raw.header == row[3]):
            self._db.execute("DELETE FROM waiting WHERE record = ?", (row[0],))
            return
        if prepared.stored_as:
            prepared = self._preparer.prepare(raw.syntax, raw.data, version.digest)
            self._writer.add_headings(self._preparer.take_headings())
        version = msgspec.structs.replace(
            prepared.version or version,
            key=key,
            syntax=raw.syntax,
            raw=raw.data,
            header=raw.header or None,
            encoding=self._reading.encoding,
            scheme=self._reading.scheme,
        )
        notes = [problem(outcome_of(note), note.kind, note.detail) for note in prepared.notes]
        if row:
            self._wait(row[0], (version, notes))
        else:
            new[key] = (version, notes)

    @cached_property
    def _preparer(self) -> Preparer:
        """For the rare record whose bytes the store has under another key."""
        return Preparer(self._settings.data, self._reading)

    def _add(self, new: dict[str, tuple[Version, list[Problem]]]) -> None:
        if not new:
            return
        ids = self._writer.add(self._reading.source, [version for version, _ in new.values()])
        for id_, (version, notes) in zip(ids, new.values(), strict=True):
            self._count(was_live=False, is_live=version.content is not None)
            self._note(id_, notes)
        new.clear()

    def _delete_by_header(self, header: str) -> None:
        rows = self._db.execute(
            "SELECT id FROM records WHERE header = ? AND source = ? AND NOT deleted",
            (header, self._reading.source),
        )
        for (id_,) in rows.fetchall():
            self.summary.read += 1
            self.summary.unchanged += 1
            self._wait(id_, (None, []))

    def _wait(self, id_: int, change: Change) -> None:
        self._db.execute(
            "INSERT OR REPLACE INTO waiting VALUES (?, ?)", (id_, msgspec.msgpack.encode(change))
        )

    def _apply_waiting(self) -> None:
        decode = msgspec.msgpack.Decoder(Change).decode
        for id_, change in self._db.execute("SELECT record, change FROM waiting"):
            version, notes = decode(change)
            (deleted,) = self._db.execute("SELECT deleted FROM records WHERE id = ?", (id_,)).fetchone()
            is_live = bool(version and version.content)
            if deleted and not is_live:
                continue
            if version:
                self._writer.replace(id_, version)
            else:
                self._writer.delete(id_)
            self._count(was_live=not deleted, is_live=is_live)
            self._note(id_, notes)

    def _delete_unseen(self, share: float) -> str:
        """Delete what the load lacks, or else say why not."""
        unseen = self._claims.unseen(self._reading.source)
        (live,) = self._db.execute(
            "SELECT count(*) FROM records WHERE source = ? AND NOT deleted", (self._reading.source,)
        ).fetchone()
        held = live - self.summary.added
        if share < 1 and unseen and self.reporter.counts["rejected", "file"]:
            return f"a file could not be read whole, so the {len(unseen):,} records not seen were kept"
        if len(unseen) > max(share * held, self._settings.always_delete):
            return f"the load lacks {len(unseen):,} of the source's {held:,} records, so they were kept"
        for id_ in unseen:
            self._writer.delete(id_)
        self.summary.deleted += len(unseen)
        return ""

    def _count(self, *, was_live: bool, is_live: bool) -> None:
        self.summary.unchanged -= 1
        if not is_live:
            self.summary.deleted += 1
        elif was_live:
            self.summary.updated += 1
        else:
            self.summary.added += 1

    def _note(self, id_: int, notes: Sequence[Problem]) -> None:
        for problem in notes:
            self._report(problem, id_)

    def _report(self, problem: Problem, record: int | None = None) -> None:
        add_problems(self._db, [(problem, record)])
        self.reporter.report(problem)
