"""Linking the gazetteer's places to those of hubs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from core.links import Decisions, Link, Status
from core.model import Document
from core.progress import Progress, unwatched
from core.settings import Settings
from enrich.hubs.entry import Entry
from enrich.hubs.hub import Hub
from enrich.places.assignment import Pair
from enrich.places.gazetteer import Gazetteer
from enrich.places.matching import BY_STAFF, FAST, Matcher, Rulings
from enrich.places.place import uri_of
from enrich.places.scoring import Verdict, sentences

_GEONAMES = "https://sws.geonames.org/"
_DBPEDIA = "http://dbpedia.org/resource/"
_FACTS = ("summary", "abstract", "wikipedia", "image")


def link_places(
    gazetteer: Gazetteer,
    hubs: Sequence[Hub],
    decisions: Mapping[str, Decisions],
    settings: Settings,
    progress: Progress = unwatched,
) -> Iterator[Link]:
    """Links from every place to every hub. The gazetteer is held in memory, and each hub streamed past it."""
    ruled = {
        (place.key, uri): right
        for key, decided in sorted(decisions.items())
        if (place := gazetteer.place(key))
        for uri, right in decided.items()
    }
    unclaimed = dict(ruled)
    linked = {pair: 1.0 for pair, right in ruled.items() if right}
    for pair, status, hub in _matched(gazetteer, hubs, ruled, settings, progress):
        unclaimed.pop((pair.key, pair.uri), None)
        if status == "accepted" and pair.uri.startswith(_GEONAMES):
            linked[pair.key, pair.uri] = pair.verdict.score
        yield _link(pair, status, hub)
    for pair, hub in _through_geonames(gazetteer, hubs, linked, ruled) if hubs else ():
        yield _link(pair, "accepted", hub)
    for (key, uri), right in unclaimed.items():
        verdict = BY_STAFF[right]
        yield Link(
            key, uri, "staff", verdict.score, "accepted" if right else "rejected", sentences(verdict.evidence)
        )


def _matched(
    gazetteer: Gazetteer, hubs: Sequence[Hub], ruled: Rulings, settings: Settings, progress: Progress
) -> Iterator[tuple[Pair, Status, Hub]]:
    stated: dict[str, set[str]] = defaultdict(set)
    bare: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for place in gazetteer.places() if hubs else ():
        for hub in hubs:
            for uri in hub.same_as(uri_of(place.key)):
                if entries := [entry for each in hubs if (entry := each.get(uri))]:
                    for entry in entries:
                        stated[entry.uri].add(place.key)
                elif uri.startswith(_DBPEDIA):
                    bare[hub.name].append((place.key, uri))
    if relevant := [hub for hub in hubs if hub.count("place") or bare[hub.name]]:
        matcher = Matcher(gazetteer, settings, stated)
        for hub in relevant:
            own = {pair: right for pair, right in ruled.items() if hub.get(pair[1]) or pair in bare[hub.name]}
            yield from (
                (pair, status, hub) for pair, status in matcher.match(hub, bare[hub.name], own, progress)
            )


def _through_geonames(
    gazetteer: Gazetteer, hubs: Sequence[Hub], linked: Mapping[tuple[str, str], float], ruled: Rulings
) -> Iterator[tuple[Pair, Hub]]:
    """FAST headings that name the GeoNames feature which a place is, or is linked to."""
    own = {
        (place.key, uri): 1.0
        for place in gazetteer.places()
        for uri in (uri_of(place.key), *place.facts.get("sameAs", ()))
        if uri.startswith(_GEONAMES) and ruled.get((place.key, uri), True)
    }
    seen = set(ruled)
    for (key, geonames), score in sorted({**linked, **own}.items()):
        for hub in hubs if geonames.startswith(_GEONAMES) else ():
            for uri in hub.same_as(geonames):
                if uri.startswith(FAST) and (key, uri) not in seen:
                    seen.add((key, uri))
                    yield Pair(key, uri, Verdict(score, 0.0, (f"Both are the same as <{geonames}>",))), hub


def _link(pair: Pair, status: Status, hub: Hub) -> Link:
    entry = hub.get(pair.uri)
    label = entry.names[0].text if entry and entry.names else ""
    facts = _facts(entry, hub.source) if status == "accepted" else None
    score, evidence = round(pair.verdict.score, 4), sentences(pair.verdict.evidence)
    return Link(pair.key, pair.uri, hub.name, score, status, evidence, label, facts)


def _facts(entry: Entry | None, source: Document) -> Document:
    facts = {term: value for term, value in ((entry and entry.facts) or {}).items() if term in _FACTS}
    if entry and entry.point:
        facts["latitude"], facts["longitude"] = entry.point
    return facts | {"sources": [source | {"provides": [*facts, "sameAs"]}]}
