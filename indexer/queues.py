"""The work that a stage has to do, as batches."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from core.parallel import batched
from core.store.database import STORE_FILE, connect_read_only

BATCH = 500


def queued(
    data: Path,
    query: str,
    parameters: Sequence[object],
    report: Callable[[int, int], None],
    size: int = BATCH,
) -> Iterator[list[Any]]:
    """The values that a query selects from the store as last committed, whatever is written meanwhile."""
    with closing(connect_read_only(data / STORE_FILE)) as db:
        db.execute("BEGIN")
        (total,) = db.execute(f"SELECT count(*) FROM ({query})", parameters).fetchone()
        done = 0
        for batch in batched((value for (value,) in db.execute(query, parameters)), size):
            yield batch
            done += len(batch)
            report(done, total)
