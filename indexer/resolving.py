"""Deciding whom the headings of a block mean. This runs in the workers, and writes nothing."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from msgspec import Struct, structs

from core.headings import Heading, Identity, Use, Uses
from core.links import Link
from core.settings import Settings
from core.store.database import STORE_FILE, connect_read_only
from core.store.decisions import Rulings
from core.store.records import decode_heading
from core.store.state import listed, open_revision
from enrich.persons import namesakes
from enrich.places.gazetteer import Gazetteer
from enrich.places.records import PlaceFinder
from indexer import works
from indexer.authorities import Authorities
from indexer.uses import HeadingLookup


class Row(NamedTuple):
    """A row of the identities table."""

    heading: int
    record: int
    entity: str
    doubtful: bool
    uses: int


class Resolution(Struct, array_like=True):
    """How the store must change for a batch of blocks."""

    replaced: list[int] = []
    """Headings whose identities give way to `identities`."""
    identities: list[Row] = []
    unused: list[tuple[int, tuple[str, ...]]] = []
    """Headings that no record has any longer, with their identifiers."""
    entities: set[str] = set()
    successors: dict[str, str] = {}
    moved_headings: list[int] = []
    """Headings that now mean something else in all their records."""
    moved_records: list[int] = []
    links: dict[str, tuple[str, list[Link]]] = {}
    """By place heading's key, its label and its links to the gazetteer."""


class _Stored(Struct, gc=False):
    id: int
    heading: Heading
    uses: int
    changed: bool
    fresh: bool
    roles: frozenset[str] | set[str] = frozenset()
    before: Sequence[Row] = ()

    @property
    def in_use(self) -> bool:
        return bool(self.uses or self.roles - {"variant"})


class ResolveBlocks:
    def __init__(self, settings: Settings, rulings: Rulings) -> None:
        self._db = connect_read_only(settings.data / STORE_FILE)
        self._revision = open_revision(self._db)
        self._rulings = rulings
        self._lookup = HeadingLookup(self._db)
        self._authorities = Authorities(self._db)
        gazetteer = Gazetteer(self._db, settings)
        self._places = PlaceFinder(gazetteer) if gazetteer else None

    def __call__(self, blocks: Sequence[int]) -> Resolution:
        result = Resolution()
        for block in self._read(blocks):
            if block[0].heading.type == "place":
                result.links.update({stored.heading.key: (stored.heading.label, []) for stored in block})
            rows = self._resolve(block, result)
            for stored in block:
                _compare(stored, sorted(rows.get(stored.id, ())), result)
                if not stored.in_use:
                    _retire(stored, block, rows, result)
        return result

    def _read(self, blocks: Sequence[int]) -> list[list[_Stored]]:
        rows = self._db.execute(
            """SELECT block, headings.id, data, (SELECT count(*) FROM mentions WHERE heading = headings.id),
                headings.id IN unresolved, revision = ?
            FROM json_each(?) JOIN headings ON block = value""",
            (self._revision, listed(blocks)),
        )
        by_block, by_id = defaultdict(list), {}
        for block, id_, data, uses, changed, fresh in rows:
            by_id[id_] = stored = _Stored(id_, decode_heading(data), uses, changed, fresh)
            by_block[block].append(stored)
        for id_, roles in self._authorities.roles(by_id).items():
            by_id[id_].roles = roles
        before = defaultdict(list)
        for row in self._db.execute(
            "SELECT identities.* FROM json_each(?) JOIN identities ON heading = value", (listed(by_id),)
        ):
            before[row[0]].append(Row(*row))
        for id_, earlier in before.items():
            by_id[id_].before = sorted(earlier)
        return list(by_block.values())

    def _resolve(self, block: list[_Stored], result: Resolution) -> dict[int, list[Row]]:
        used = [stored for stored in block if stored.in_use]
        if not used:
            return {}
        if used[0].heading.type == "work":
            counts = {stored.heading: stored.uses for stored in used}
            found = dict(
                identity[:2] for identity in works.cluster(counts, (s.heading for s in used if s.roles))
            )
            return {s.id: [Row(s.id, 0, found[s.heading], False, s.uses)] for s in used if s.heading in found}

        preferred = self._authorities.join({stored.id: stored.heading for stored in block})
        uses = cache(self._lookup.uses) if used[0].heading.type in ("person", "place") else self._lookup.uses
        by_heading = {_authorised(s.heading, preferred.get(s.id)): s for s in used}
        identities = self._identities(by_heading, preferred, lambda id_: list(uses(id_).values()), result)
        rows = defaultdict(list)
        for heading, entity, record, doubtful in identities:
            stored = by_heading[heading]
            rows[stored.id].append(Row(stored.id, self._id_of(record) if record else 0, entity, doubtful, 1))
        return {s.id: self._counted(s, self._ruled(s, rows[s.id])) for s in used}

    def _identities(
        self,
        headings: dict[Heading, _Stored],
        preferred: dict[int, Heading],
        uses_by_id: Callable[[int], list[Use]],
        result: Resolution,
    ) -> list[Identity]:
        def uses(heading: Heading) -> list[Use]:
            return uses_by_id(headings[heading].id) if heading in headings else []

        first, stored = next(iter(headings.items()))
        if first.type == "person" and (len(headings) > 1 or stored.uses > 1):
            return namesakes.group(list(headings), uses)
        if first.type == "organisation" and len(headings) > 1:
            return _bodies(list(headings))
        if first.type != "place":
            return [Identity(heading, heading.key) for heading in headings]
        identities = []
        for heading, stored in headings.items():
            found, links = self._place(heading, uses)
            if not found and stored.id in preferred:
                found = [
                    Identity(heading, place.entity) for place in self._place(preferred[stored.id], uses)[0]
                ]
            if not heading.note and all(identity.record for identity in found):
                found.append(Identity(heading, heading.key))
            identities += found
            result.links[stored.heading.key][1].extend(
                structs.replace(link, entity=stored.heading.key) for link in links
            )
        return identities

    def _place(self, heading: Heading, uses: Uses) -> tuple[list[Identity], list[Link]]:
        if self._places is None:
            return [], []
        return self._places.resolve(heading, uses, self._rulings.links.get(heading.key, {}))

    def _ruled(self, stored: _Stored, rows: list[Row]) -> list[Row]:
        """The rows after staff have merged and split."""
        if not self._rulings.merges and not self._rulings.splits:
            return rows
        ruled = {}
        for row in sorted(rows):
            ruled[row.record, row.entity if stored.heading.type == "place" else ""] = row._replace(
                entity=self._rulings.merged(row.entity)
            )
        for key, splits in self._rulings.splits.items():
            if not any(row.entity == self._rulings.merged(key) for row in ruled.values()):
                continue
            for record, entity in splits.items():
                id_ = self._id_of(record)
                meant = ruled.get((id_, "")) or ruled.get((0, ""))
                if meant and meant.entity == self._rulings.merged(key) and self._mentions(id_, stored.id):
                    ruled[id_, ""] = Row(stored.id, id_, self._rulings.merged(entity), False, 1)
        return list(ruled.values())

    def _counted(self, stored: _Stored, rows: list[Row]) -> list[Row]:
        """The rows with their uses, less a general one that no record is left to follow."""
        general = stored.uses - len({row.record for row in rows} - {0})
        return list({
            row if row.record else row._replace(uses=general)
            for row in rows
            if row.record or general or stored.roles - {"variant"}
        })  # fmt: skip

    def _id_of(self, record: str) -> int:
        row = self._db.execute("SELECT id FROM records WHERE key = ?", (record,)).fetchone()
        return int(row[0]) if row else -1

    def _mentions(self, record: int, heading: int) -> bool:
        query = "SELECT EXISTS (SELECT * FROM mentions WHERE heading = ? AND record = ?)"
        return bool(self._db.execute(query, (heading, record)).fetchone()[0])


def _authorised(heading: Heading, preferred: Heading | None) -> Heading:
    return structs.replace(heading, key=preferred.key, authorised=True) if preferred else heading


def _bodies(headings: Sequence[Heading]) -> list[Identity]:
    """A body named without an identifier is the one that has the same name and an identifier."""
    identified = {heading.key for heading in headings if heading.identifiers or heading.authorised}
    only = next(iter(identified)) if len(identified) == 1 else None
    return [Identity(heading, only or heading.key) for heading in headings]


def _compare(stored: _Stored, rows: list[Row], result: Resolution) -> None:
    """Note what follows from a heading's new rows."""
    if rows == list(stored.before) and not stored.changed:
        return
    result.entities.update(row.entity for row in (*stored.before, *rows))
    if stored.before:
        result.replaced.append(stored.id)
    result.identities += rows
    if rows and (len(rows) == 1 or rows[1].record):
        former = {row.entity for row in stored.before}
        if stored.heading.key and not stored.heading.note:
            former.add(stored.heading.key)
        main = max(rows, key=lambda row: row.uses).entity
        result.successors.update(dict.fromkeys(former - {row.entity for row in rows}, main))
    if not stored.fresh:
        moved = {record for record, _ in {row[1:3] for row in stored.before} ^ {row[1:3] for row in rows}}
        result.moved_headings += [stored.id] if 0 in moved else []
        result.moved_records += moved - {0}


def _retire(
    stored: _Stored, block: Sequence[_Stored], rows: dict[int, list[Row]], result: Resolution
) -> None:
    """A heading that was rewritten, as by adding an identifier, hands its address on."""
    if not stored.roles:
        result.unused.append((stored.id, stored.heading.identifiers))
    heirs = Counter(
        row.entity
        for other in block
        if other.changed and other.heading.form == stored.heading.form and other.heading.type != "work"
        for row in rows.get(other.id, ())
    )
    if len(heirs) == 1 and not stored.heading.identifiers:
        result.successors.update(
            {row.entity: next(iter(heirs)) for row in stored.before if row.entity not in heirs}
        )
