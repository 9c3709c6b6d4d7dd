"""What can be searched, filtered, counted and sorted: declared once for engines, pages and API."""

from typing import Final, Literal, NamedTuple

Kind = Literal["code", "number", "entity"]


class Field(NamedTuple):
    """A field of exact values."""

    title: str
    kind: Kind
    description: str
    types: tuple[str, ...] = ("bib",)
    """The types of thing that have it."""
    targets: tuple[str, ...] = ()
    """For an entity field, the types whose keys it holds."""
    countable: bool = True


class Scope(NamedTuple):
    title: str
    fields: tuple[str, ...]


class Sort(NamedTuple):
    title: str
    column: str
    """Holds a different value for each thing, so that a cursor can go on from it. Empty for relevance."""
    descending: bool = False


AGENTS: Final = ("person", "organisation")
ENTITIES: Final = (*AGENTS, "topic", "place")
_EVERYTHING: Final = ("bib", "work", "item", *ENTITIES)

FACETS: Final = {
    "format": Field("Format", "code", "A format, such as `book` or `map`."),
    "language": Field("Language", "code", "A MARC language code, such as `gle`.", ("bib", "work")),
    "year": Field("Year", "number", "The year of publication, or of birth.", ("bib", "work", "person")),
    "author": Field("Author", "entity", "A creator or contributor.", ("bib", "work"), AGENTS),
    "topic": Field("Topic", "entity", "A subject or genre.", targets=("topic",)),
    "place": Field(
        "Place",
        "entity",
        "A place with all inside it: what a record is about, where a place lies or a person was born.",
        ("bib", "place", "person"),
        ("place",),
    ),
}
"""The facets that a results page offers."""

FIELDS: Final = {
    **FACETS,
    "about": Field("About", "entity", "A person or organisation as subject.", targets=AGENTS),
    "work": Field("Work", "entity", "The work of which it is an edition.", targets=("work",)),
    "source": Field("Source", "code", "The source under which a record was loaded."),
    "parent": Field("Directly in", "entity", "A place that contains it directly.", ("place",), ("place",)),
    "category": Field("Kind of place", "code", "The label of a place's category.", ("place",)),
    "initial": Field("Initial", "code", "The capital under which it files, or `#`.", ("work", *ENTITIES)),
    "mentions": Field("Mentions", "entity", "Anything that it refers to.", _EVERYTHING, _EVERYTHING, False),
    "type": Field("Type", "code", "The type of thing.", ()),
    "key": Field("Key", "entity", "Its own key.", (), _EVERYTHING, False),
    "modified": Field("Modified", "number", "When a record last changed, in epoch seconds.", (), (), False),
    "records": Field("Records", "number", "How many records mention an entity.", (), (), False),
}
"""Every field that `Is` and `Between` accept. Those with `types` are also URL parameters."""

TEXT_FIELDS: Final = (
    "title",
    "other_title",
    "name",
    "by",
    "subject",
    "series",
    "publisher",
    "numbers",
    "notes",
    "by_alias",
    "alias",
)

SCOPES: Final = {
    "all": Scope("All fields", TEXT_FIELDS),
    "title": Scope("Title", ("title", "other_title", "name")),
    "author": Scope("Author", ("by", "by_alias")),
    "subject": Scope("Subject", ("subject", "alias")),
    "series": Scope("Series", ("series",)),
    "publisher": Scope("Publisher", ("publisher",)),
    "identifier": Scope("ISBN or other number", ("numbers",)),
}

SORTS: Final = {
    "relevance": Sort("Relevance", ""),
    "newest": Sort("Newest first", "by_newest"),
    "oldest": Sort("Oldest first", "by_oldest"),
    "title": Sort("A to Z", "by_title"),
    "records": Sort("Most records first", "by_records"),
    "modified": Sort("Least recently changed first", "by_modified"),
    "recent": Sort("Most recently changed first", "by_modified", descending=True),
}
TEXT_COLUMNS: Final = ("by_title", "by_modified")
"""The sort columns that hold hexadecimal text; the others hold whole numbers."""


def fields_of(type_: str) -> dict[str, Field]:
    """The fields by which things of a type can be filtered."""
    return {name: field for name, field in FIELDS.items() if type_ in field.types}


def facets_of(type_: str) -> dict[str, Field]:
    """The facets to offer for a type."""
    offered = (*FACETS, "category")
    return {name: field for name, field in fields_of(type_).items() if name in offered}


def sorts_of(type_: str) -> dict[str, Sort]:
    """The sorts that mean something for a type."""
    names = ["relevance", "title"]
    names += ["newest", "oldest"] if type_ in FIELDS["year"].types else []
    names += ["modified", "recent"] if type_ == "bib" else ["records"]
    return {name: sort for name, sort in SORTS.items() if name in names}
