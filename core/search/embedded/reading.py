"""Running searches on one unchanging view of a Tantivy index."""

from collections.abc import Sequence
from typing import Any

from tantivy import DocAddress, FieldType, Index, Occur, Order, Query

from core.errors import RequestError
from core.search import geo
from core.search.plan import (
    OTHER_FIELDS,
    TIE_COLUMN,
    WORK_COUNTS,
    Answer,
    Best,
    Either,
    Every,
    Fuzzy,
    Node,
    Phrase,
    Place,
    Prefix,
    Range,
    Scored,
    Search,
    Terms,
)
from core.search.request import Inside, Near

Facets = dict[str, list[tuple[str, int]]]
Ranked = list[tuple[Place, DocAddress]]

_MARGIN = 16
"""Hits read on either side of a page, to put equal scores in a fixed order."""
_WIDEST_MARGIN = 20_000
_SEGMENT_VALUES = 500
_FEW_TERMS = 8
_MANY_HITS, _MOST_REMEMBERED = 100_000, 64


class Snapshot:
    def __init__(self, index: Index) -> None:
        self._index, self._schema, self._searcher = index, index.schema, index.searcher()
        self._remembered: dict[object, Facets] = {}

    def bodies(self, keys: Sequence[str]) -> list[bytes]:
        hits = self._searcher.search(self._query(Terms("key", tuple(keys))), len(keys), count=False).hits
        return [self._body(address) for _, address in hits]

    def _body(self, address: DocAddress) -> bytes:
        return bytes(self._searcher.doc(address)["body"][0])

    def run(self, search: Search) -> Answer:
        query = self._query(search.node)
        ranked: Ranked
        if not search.limit and not search.fold:
            total, ranked = self._count(query), []
        elif search.fold:
            total, ranked = self._folded(query, search)
        else:
            total, ranked = self._page(query, search, search.offset, search.limit + 1)
        facets = self._counted(query, search, total) if total and search.facets else {}
        return Answer(total, [(self._body(address), place) for place, address in ranked], facets)

    def _count(self, query: Query) -> int:
        # Tantivy has no bare count. Ordering by a column at least spares it the scoring.
        found: Any = self._searcher.search(query, 1, order_by_field=TIE_COLUMN)
        return int(found.count)

    def _page(self, query: Query, search: Search, offset: int, size: int) -> tuple[int, Ranked]:
        if not search.sort.column:
            return self._by_score(query, search.after, offset, size)
        sort, rest = search.sort, query
        if search.after:
            beyond = self._beyond(sort.column, search.after.value, sort.descending)
            rest = Query.boolean_query([(Occur.Must, query), (Occur.Must, beyond)])
        order = Order.Desc if sort.descending else Order.Asc
        found: Any = self._searcher.search(rest, size, order_by_field=sort.column, offset=offset, order=order)
        total = self._count(query) if search.after else found.count
        return total, [(Place(value), address) for value, address in found.hits]

    def _beyond(self, column: str, value: int | str, descending: bool) -> Query:
        if isinstance(value, int):
            low, high = (None, value - 1) if descending else (value + 1, None)
            return Query.range_query(self._schema, column, FieldType.Integer, low, high)
        # Only the parser makes a range of text. A cursor's text has been checked to be hexadecimal.
        return self._index.parse_query(
            f"{column}:{{* TO {value}}}" if descending else f"{column}:{{{value} TO *}}"
        )

    def _by_score(self, query: Query, after: Place | None, offset: int, size: int) -> tuple[int, Ranked]:
        """Tantivy can neither part equal scores nor start after one, so a window is widened until it holds
        the whole page and all that ties with its ends."""
        start, margin = min(after.rank + 1 if after else offset, self._searcher.num_docs), _MARGIN
        while True:
            first = max(0, start - margin)
            wanted = start - first + size + margin
            found: Any = self._searcher.search(query, wanted, offset=first, weight_by_field="weight")
            ties: list[Any] = self._searcher.fast_field_values(TIE_COLUMN, [hit[1] for hit in found.hits])
            window = sorted(zip([-hit[0] for hit in found.hits], ties, range(len(ties)), strict=True))
            skip = start - first
            if after:
                skip = sum(row[:2] <= (-after.score, after.value) for row in window)
            page = window[skip : skip + size]
            opens = not first or bool(window and window[0][0] < (-after.score if after else _first(page)))
            closes = len(window) < wanted or (len(page) == size and page[-1][0] < window[-1][0])
            if opens and closes:
                return found.count, [
                    (Place(tie, -score, rank), found.hits[position][1])
                    for rank, (score, tie, position) in enumerate(page, first + skip)
                ]
            if after and margin > _WIDEST_MARGIN:
                raise RequestError(
                    "cursor", "the hits have changed too much; start again from the first page"
                )
            margin *= 4

    def _folded(self, query: Query, search: Search) -> tuple[int, Ranked]:
        end = search.offset + search.limit + 1
        size = 4 * end
        while True:
            total, ranked = self._page(query, search, 0, size)
            groups = self._searcher.fast_field_values("group", [address for _, address in ranked])
            best: dict[object, tuple[Place, DocAddress]] = {}
            for group, hit in zip(groups, ranked, strict=True):
                best.setdefault(group, hit)
            if total <= size:
                return len(best), list(best.values())[search.offset : end]
            if len(best) >= end:
                return max(self._works(query, total), len(best)), list(best.values())[search.offset : end]
            size *= 4

    def _works(self, query: Query, total: int) -> int:
        found = self._searcher.aggregate(query, WORK_COUNTS)
        return int(total - found["editions"]["value"] + round(found["works"]["value"]))

    def _counted(self, query: Query, search: Search, total: int) -> Facets:
        """Counting a large result is slow, and the home page and each next page ask for the same again."""
        if total < _MANY_HITS:
            return self._facets(query, search)
        key = (search.node, tuple(search.facets.items()), search.among)
        if (found := self._remembered.get(key)) is None:
            if len(self._remembered) >= _MOST_REMEMBERED:
                self._remembered = {}
            found = self._remembered[key] = self._facets(query, search)
        return found

    def _facets(self, query: Query, search: Search) -> Facets:
        among = {"include": list(search.among)} if search.among else {}
        wanted = {
            name: {
                "terms": {"field": name, "size": size, "segment_size": max(size, _SEGMENT_VALUES), **among}
            }
            for name, size in search.facets.items()
        }
        return {
            name: [(str(bucket["key"]), bucket["doc_count"]) for bucket in counts["buckets"]]
            for name, counts in self._searcher.aggregate(query, wanted).items()
        }

    def _query(self, node: Node) -> Query:
        schema = self._schema
        match node:
            case Terms(field, terms) if len(terms) > _FEW_TERMS:
                return Query.term_set_query(schema, field, terms)
            case Terms(field, terms):
                return _any([Query.term_query(schema, field, term, "basic") for term in terms])
            case Phrase(field, terms):
                return Query.phrase_query(schema, field, list(terms))
            case Prefix(field, text):
                return Query.fuzzy_term_query(schema, field, text, 0, prefix=True)
            case Fuzzy(field, text, mistakes, prefix):
                return Query.fuzzy_term_query(schema, field, text, mistakes, prefix=prefix)
            case Range(field, low, high):
                return Query.range_query(schema, field, FieldType.Integer, low, high)
            case Inside() | Near():
                return self._query(Terms("point", self._points(node)))
            case Scored(inner, score):
                return Query.const_score_query(self._query(inner), score)
            case Best(nodes):
                return Query.disjunction_max_query(list(map(self._query, nodes)), OTHER_FIELDS)
            case Either(nodes):
                return _any(list(map(self._query, nodes)))
            case Every():
                return self._every(node)

    def _every(self, node: Every) -> Query:
        required = [*map(self._query, node.scoring)]
        required += [Query.const_score_query(self._query(part), 0) for part in node.filters]
        clauses = [(Occur.Must, part) for part in required or [Query.const_score_query(Query.all_query(), 0)]]
        clauses += [(Occur.MustNot, self._query(part)) for part in node.excluded]
        clauses += [(Occur.Should, self._query(part)) for part in node.bonuses]
        return clauses[0][1] if len(clauses) == 1 else Query.boolean_query(clauses)

    def _points(self, area: Inside | Near) -> tuple[str, ...]:
        """Tantivy has no geometry, but a catalogue has few distinct points: those of its places."""
        bands = (self._searcher.terms_with_prefix("point", prefix) for prefix in geo.band_prefixes(area))
        return tuple(term for band in bands for term, _ in band if geo.holds(area, term))


def _first(page: list[tuple[float, int, int]]) -> float:
    return page[0][0] if page else float("inf")


def _any(queries: list[Query]) -> Query:
    if len(queries) == 1:
        return queries[0]
    return (
        Query.boolean_query([(Occur.Should, query) for query in queries]) if queries else Query.empty_query()
    )
