"""The history of commands that wrote to the store."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from core.parallel import collect_seldom
from core.store.database import existing_store, now, writing


class Run(NamedTuple):
    command: str
    started: str
    finished: str | None
    """None while it runs, and if it was killed."""
    outcome: str | None


@contextmanager
def logged_run(
    data: Path, command: str, *, wait: bool = False, create: bool = True
) -> Iterator[sqlite3.Connection]:
    """The store for writing, with the run and its outcome entered in the history."""
    if not create:
        existing_store(data)
    collect_seldom()
    with writing(data, command, wait=wait) as db:
        id_ = db.execute("INSERT INTO runs (command, started) VALUES (?, ?)", (command, now())).lastrowid
        outcome = "done"
        try:
            yield db
        except BaseException as error:
            outcome = f"failed: {str(error) or 'interrupted'}"
            raise
        finally:
            # On a full disk this fails too, and must not hide the first error.
            with suppress(sqlite3.Error):
                db.rollback()
                db.execute("UPDATE runs SET finished = ?, outcome = ? WHERE id = ?", (now(), outcome, id_))


def last_runs(db: sqlite3.Connection, count: int = 5) -> list[Run]:
    rows = db.execute(
        "SELECT command, started, finished, outcome FROM runs ORDER BY id DESC LIMIT ?", (count,)
    )
    return [Run(*row) for row in rows]
