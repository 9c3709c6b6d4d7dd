"""Writing a generation's dumps and link sets, and counting what goes into them."""

import gzip
import io
import os
import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path
from typing import Final

from core.graph.generation import Dump, LinkSet
from core.graph.ledger import LINK_PREDICATES, Ledger
from core.model import TYPES

OUTSIDE: Final = "outside"
_COMPRESSION: Final = 3


def write_dumps(ledger: Ledger, folder: Path) -> tuple[dict[str, Dump], list[str]]:
    """A file for each type that the graph has, and one key of each as an example."""
    dumps, examples = {}, []
    for type_ in TYPES:
        if first := next(ledger.documents(type_), None):
            examples.append(first[0])
            file = f"{type_}.nt.gz"
            dumps[type_] = Dump(file, *_write(folder / file, (own for _, own in ledger.documents(type_))))
    if next(ledger.shared(), None):
        file = f"{OUTSIDE}.nt.gz"
        dumps[OUTSIDE] = Dump(file, _write(folder / file, ledger.shared())[0])
    return dumps, examples


def write_link_sets(ledger: Ledger, folder: Path) -> Iterator[LinkSet]:
    taken: set[str] = set()
    for (host, term), rows in groupby(ledger.links(), key=lambda row: row[:2]):
        name = f"links-{re.sub('[^a-z0-9.]', '-', host.lower())[:100]}-{term}"
        # Hosts come from records, so two may differ only in what a file name cannot hold.
        name += f"-{len(taken)}" if name in taken else ""
        taken.add(name)
        triples, _ = _write(folder / f"{name}.nt.gz", (row[2] for row in rows))
        yield LinkSet(f"{name}.nt.gz", triples, LINK_PREDICATES[term], host)


def _write(path: Path, texts: Iterable[bytes]) -> tuple[int, int]:
    """Give how many lines and how many texts were written."""
    lines = number = 0
    with path.open("wb") as file:
        with io.BufferedWriter(gzip.GzipFile("", "wb", _COMPRESSION, file, mtime=0), 1 << 20) as output:
            for text in texts:
                output.write(text)
                lines += text.count(b"\n")
                number += 1
        file.flush()
        os.fsync(file.fileno())
    return lines, number
