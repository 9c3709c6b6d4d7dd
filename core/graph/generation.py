"""A finished graph on disk. It never changes, so any number of processes may read it."""

from pathlib import Path
from typing import Final

import msgspec
from msgspec import Struct

GRAPH_FOLDER: Final = "graph"
CURRENT: Final = "current.json"


class Dump(Struct, frozen=True):
    """One gzipped file of N-Triples."""

    file: str
    triples: int
    entities: int = 0


class LinkSet(Struct, frozen=True):
    """All links by one property to one outside host."""

    file: str
    triples: int
    predicate: str
    host: str


class Summary(Struct, frozen=True):
    """What a generation holds."""

    name: str
    origin: str
    """Stands for all but the documents that decides the triples: the store, vocabulary and base URL."""
    revision: int
    base_url: str
    created: str
    modified: str
    triples: int
    dumps: dict[str, Dump]
    """By type, and `outside` for what is said of outside things. Together they are the graph."""
    link_sets: list[LinkSet]
    classes: dict[str, int]
    examples: list[str]
    """A key of each type."""


class Generation(Struct, frozen=True):
    folder: Path
    summary: Summary

    @property
    def store(self) -> Path:
        return self.folder / "store"

    @property
    def dumps(self) -> Path:
        return self.folder / "dumps"


def current(data: Path) -> Generation | None:
    """The generation that is served; None until `nasc graph` has run."""
    try:
        summary = msgspec.json.decode((data / GRAPH_FOLDER / CURRENT).read_bytes(), type=Summary)
    except (FileNotFoundError, msgspec.DecodeError):
        return None
    generation = Generation(data / GRAPH_FOLDER / summary.name, summary)
    return generation if generation.store.is_dir() and generation.dumps.is_dir() else None
