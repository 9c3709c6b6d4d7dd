"""The person, organisation, topic or place that a query names, for a card above its results."""

import re

from core.search.fields import ENTITIES
from core.search.request import AllOf, AnyOf, Between, Hit, Is, Named, Query, Request, Results, Text

_KIND_OF_PLACE = re.compile(
    r"(?:co\.?|county|contae|(?:barony|parish|townland) of|barúntacht|paróiste) +(?P<after>.+)"
    r"|(?P<before>.+?) +\(?(?:county|barony|parish|townland)\)?",
    re.IGNORECASE,
)


def place_called(text: str, typo: bool = False) -> Query:
    """A place by its whole name, perhaps with its kind (`Co. Mayo`) or surroundings (`Newcastle, Down`)."""
    ways: list[Query] = [Named(text, typo)]
    if kind := _KIND_OF_PLACE.fullmatch(text.strip()):
        ways.append(Named(kind["after"] or kind["before"]))
    if (name := re.split(r"[,(]", text)[0]) != text:
        ways.append(AllOf((Named(name), Text(re.sub(r"(?i)\bco\b", "", text)))))
    return AllOf((AnyOf(tuple(ways)), Is("type", ("place",))))


def naming_request(text: str) -> Request:
    """Places count even without records; a name that no record uses is no help to a reader."""
    used = AllOf((Named(text), Between("records", 1)))
    others = AllOf((used, Is("type", tuple(type_ for type_ in ENTITIES if type_ != "place"))))
    return Request(ENTITIES, AnyOf((others, place_called(text))), limit=5)


def named(text: str, results: Results) -> Hit | None:
    """The thing that `naming_request(text)` found: of several, the best that has records."""
    if not text.strip():
        return None
    return next((hit for hit in results.hits if hit.records), next(iter(results.hits), None))
