"""The few things that an engine must do. Requests are compiled to these, and each engine translates them.

Only `Scored` gives a score, and a constant one, so ranks do not depend on an engine's term statistics.
"""

from dataclasses import dataclass, field
from typing import Final, NamedTuple, TypeAlias

from core.search.fields import Sort
from core.search.request import Inside, Near

OTHER_FIELDS: Final = 0.1
"""The share of their scores that the rest add to the best of a `Best`."""


@dataclass(frozen=True)
class Terms:
    """The field has any of these terms."""

    field: str
    terms: tuple[str, ...]


@dataclass(frozen=True)
class Phrase:
    field: str
    terms: tuple[str, ...]


@dataclass(frozen=True)
class Prefix:
    field: str
    text: str


@dataclass(frozen=True)
class Fuzzy:
    field: str
    text: str
    mistakes: int
    prefix: bool = False


@dataclass(frozen=True)
class Range:
    field: str
    low: int
    high: int


@dataclass(frozen=True)
class Scored:
    node: "Node"
    score: float


@dataclass(frozen=True)
class Best:
    """Any matches."""

    nodes: tuple["Node", ...]


@dataclass(frozen=True)
class Either:
    """Any matches, and the scores add up. With no nodes, nothing matches."""

    nodes: tuple["Node", ...]


@dataclass(frozen=True)
class Every:
    """All of `scoring` and `filters` match, and none of `excluded`. With neither, everything does."""

    scoring: tuple["Node", ...] = ()
    filters: tuple["Node", ...] = ()
    excluded: tuple["Node", ...] = ()
    bonuses: tuple["Node", ...] = ()


Node: TypeAlias = Terms | Phrase | Prefix | Fuzzy | Range | Inside | Near | Scored | Best | Either | Every


def clauses(node: Node) -> int:
    """How many tests of a field a node makes."""
    match node:
        case Scored(inner):
            return clauses(inner)
        case Best(nodes) | Either(nodes):
            return sum(map(clauses, nodes))
        case Every(scoring, filters, excluded, bonuses):
            return sum(map(clauses, scoring + filters + excluded + bonuses))
    return 1


class Place(NamedTuple):
    """Where a hit stands in an order."""

    value: int | str
    """Of the sort column; for relevance, of the column that parts equal scores."""
    score: float = 0.0
    rank: int = 0
    """How many hits came before it."""


TIE_COLUMN: Final = "by_newest"
WORK_COUNTS: Final = {
    "works": {"cardinality": {"field": "work_number"}},
    "editions": {"value_count": {"field": "work_number"}},
}
"""The aggregations, alike in both engines, that say by how much folding shortens a result."""


@dataclass(frozen=True)
class Search:
    node: Node
    sort: Sort
    offset: int = 0
    limit: int = 0
    after: Place | None = None
    facets: dict[str, int] = field(default_factory=dict)
    among: tuple[str, ...] = ()
    fold: bool = False


class Answer(NamedTuple):
    total: int
    hits: list[tuple[bytes, Place]]
    """Each stored body; one more than the limit if there are more."""
    facets: dict[str, list[tuple[str, int]]]
