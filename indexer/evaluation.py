"""Measuring the stored links against a file of right answers."""

import csv
import io
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from rapidfuzz import fuzz

from core.errors import InputError
from core.files import as_utf8, members
from core.identifiers import canonical
from core.model import DEFAULT_SOURCE, type_of
from core.store.links import links_of
from core.store.records import decode_mapped
from core.text.fold import fold
from indexer.deciding import known_key
from indexer.preparing import record_key
from indexer.uses import HeadingLookup

_SAME_HEADING = 80


@dataclass
class Evaluation:
    cases: int = 0
    """Distinct headings or entities in the file."""
    unknown: int = 0
    """Those that the catalogue does not have. Their right links count as missed."""
    expected: int = 0
    accepted: int = 0
    correct: int = 0
    in_first_three: int = 0
    """Right links that are accepted, or among the first three for review."""

    @property
    def precision(self) -> float | None:
        return self.correct / self.accepted if self.accepted else None

    @property
    def recall(self) -> float | None:
        return self.correct / self.expected if self.expected else None


def evaluate(db: sqlite3.Connection, gold: Path, hub: str | None, source: str = DEFAULT_SOURCE) -> Evaluation:
    """Compare accepted links, to one hub or to any, with a table of right ones.

    Its columns are an entity and a target, or else a record's 001, a heading and a target.
    """
    right: dict[str, set[str]] = defaultdict(set)
    entities: dict[str, set[str]] = defaultdict(set)
    lookup = HeadingLookup(db)
    for record, case, target in _rows(gold):
        right[case].update([canonical(target) or target] if target else [])
        entities[case].update(
            _persons(db, lookup, record_key("bib", source, record), case) if record else _entity(db, case)
        )
    result = Evaluation(cases=len(right))
    for case, targets in right.items():
        links = [
            link for own in links_of(db, entities[case]).values() for link in own if hub in (None, link.hub)
        ]
        accepted = {link.target for link in links if link.status == "accepted"}
        review = sorted((link for link in links if link.status == "review"), key=lambda link: -link.score)
        result.unknown += not entities[case]
        result.expected += len(targets)
        result.accepted += len(accepted)
        result.correct += len(accepted & targets)
        result.in_first_three += len(targets & (accepted | {link.target for link in review[:3]}))
    return result


def _rows(gold: Path) -> Iterator[tuple[str, str, str]]:
    for member in members(gold):
        lines = io.TextIOWrapper(as_utf8(member.stream), encoding="utf-8", newline="")
        try:
            first = next(line for line in lines if line.strip())
            delimiter = max("\t,;", key=first.count)
            header = [name.strip().lower() for name in next(csv.reader([first], delimiter=delimiter))]
            by_entity = "entity" in header and "target" in header
            if not by_entity and len(header) < 3:
                raise InputError(
                    f"{member.name}: the header must name entity and target, or record, heading and target"
                )
            for cells in csv.reader(lines, delimiter=delimiter):
                row = [cell.strip() for cell in cells] + [""] * len(header)
                if any(row):
                    yield (
                        ("", row[header.index("entity")], row[header.index("target")])
                        if by_entity
                        else (row[0], row[1], row[2])
                    )
        except StopIteration:
            raise InputError(f"{member.name}: the file is empty") from None
        except (UnicodeDecodeError, csv.Error) as error:
            raise InputError(f"{member.name}: not a table in UTF-8 or UTF-16 ({error})") from error


def _entity(db: sqlite3.Connection, given: str) -> list[str]:
    try:
        return [known_key(db, given)]
    except InputError:
        return []


def _persons(db: sqlite3.Connection, lookup: HeadingLookup, record: str, heading: str) -> list[str]:
    """Whom a record means by the one of its personal headings that is most like `heading`."""
    row = db.execute(
        "SELECT id, mapped FROM records JOIN contents ON record = id WHERE key = ? AND NOT deleted", (record,)
    ).fetchone()
    ids = [mention.heading for mention in decode_mapped(row[1]).mentions] if row else []
    known = lookup.headings(ids)
    likeness = {
        id_: fuzz.ratio(fold(known[id_].label), fold(heading))
        for id_ in ids
        if type_of(known[id_].key) == "person"
    }
    best = max(likeness, key=likeness.__getitem__, default=None)
    if best is None or likeness[best] < _SAME_HEADING:
        return []
    query = (
        "SELECT entity FROM identities WHERE heading = ? AND record IN (0, ?) ORDER BY record DESC LIMIT 1"
    )
    return [key for (key,) in db.execute(query, (best, row[0]))]
