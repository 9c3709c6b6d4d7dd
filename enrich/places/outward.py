"""Linking the gazetteer's places to those of hubs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from core.links import Decisions, Link, Status
from core.model import Document
from core.progress import Progress, unwatched
from core.settings import Settings
from enrich.hubs.entry import Entry
from enrich.places import profiles
from enrich.places.assignment import Pair, best_for_each, one_to_one
from enrich.places.candidates import Candidates
from enrich.places.gazetteer import Gazetteer
from enrich.places.place import uri_of
from enrich.places.profiles import TypeTable
from enrich.places.scoring import DefaultScorer, PaperScorer, Verdict
from enrich.places.spelling import Speller

if TYPE_CHECKING:
    from enrich.hubs.hub import Hub

_GEONAMES = "https://sws.geonames.org/"
_FAST = "http://id.worldcat.org/fast/"
_FACTS = ("summary", "abstract", "wikipedia", "image")
_STATED = Verdict(1.0, 100.0, ("The hub or the gazetteer gives the other's identifier",))
_STATED_OF_ANOTHER_TYPE = Verdict(0.5, 0.0, (*_STATED.evidence, "But its type does not suit this place"))
_BY_STAFF = {
    True: Verdict(1.0, 200.0, ("Accepted by staff",)),
    False: Verdict(0.0, 0.0, ("Rejected by staff",)),
}


def link_places(
    gazetteer: Gazetteer,
    hubs: Sequence["Hub"],
    decisions: Mapping[str, Decisions],
    settings: Settings,
    progress: Progress = unwatched,
) -> Iterator[Link]:
    """Links from every place to every hub, by place and best first within each hub.

    The gazetteer's names are held in memory and each hub is streamed past them.
    """
    matcher = None
    ruled = {
        (place.key, uri): right
        for key, decided in sorted(decisions.items())
        if (place := gazetteer.place(key))
        for uri, right in decided.items()
    }
    unclaimed = dict(ruled)
    to_geonames = {
        (key, uri): 1.0 for (key, uri), right in ruled.items() if right and uri.startswith(_GEONAMES)
    }
    for hub in hubs:
        if not hub.count("place"):
            continue
        matcher = matcher or _Matcher(gazetteer, settings)
        known = {pair: right for pair, right in ruled.items() if hub.get(pair[1])}
        for pair, status in matcher.match(hub, known, progress):
            unclaimed.pop((pair.key, pair.uri), None)
            if status == "accepted" and pair.uri.startswith(_GEONAMES):
                to_geonames[pair.key, pair.uri] = pair.verdict.score
            yield _link(pair, status, hub)
    if hubs:
        for pair, hub in _through_geonames(gazetteer, hubs, to_geonames, ruled):
            yield _link(pair, "accepted", hub)
    for (key, uri), right in unclaimed.items():
        verdict = _BY_STAFF[right]
        yield Link(key, uri, "staff", verdict.score, "accepted" if right else "rejected", verdict.evidence)


class _Matcher:
    def __init__(self, gazetteer: Gazetteer, settings: Settings) -> None:
        rules, speller = gazetteer.rules, Speller(gazetteer.naming.spellings)
        self._rules = rules
        self._baseline = settings.place_rule == "linked-logainm"
        self._score = (
            PaperScorer(rules) if self._baseline else DefaultScorer(rules, gazetteer.naming, speller)
        )
        self._types = TypeTable(rules)
        self._subjects = profiles.subjects(gazetteer)
        self._by_key = {subject.key: subject for subject in self._subjects}
        self._candidates = Candidates(self._subjects, rules, speller)

    def match(
        self, hub: "Hub", ruled: Mapping[tuple[str, str], bool], progress: Progress
    ) -> list[tuple[Pair, Status]]:
        decided = [(Pair(key, uri, _BY_STAFF[right]), right) for (key, uri), right in ruled.items()]
        taken = {end for pair, right in decided if right for end in (pair.key, pair.uri)}
        total = hub.count("place")
        pairs = []
        for done, entry in enumerate(hub.entries("place")):
            if done % 2000 == 0:
                progress(f"Linking places to {hub.name}", done, total)
            # FAST says too little to be matched by name; it is reached through GeoNames.
            if entry.uri not in taken and not entry.uri.startswith(_FAST):
                pairs += [p for p in self._pairs(entry) if p.key not in taken and (p.key, p.uri) not in ruled]
        chosen = list(
            best_for_each(pairs)
            if self._baseline
            else one_to_one(pairs, self._rules.default, self._may_share)
        )
        chosen += [(pair, "accepted" if right else "rejected") for pair, right in decided]
        return sorted(chosen, key=lambda each: (each[0].key, each[1] != "accepted", -each[0].verdict.rank))

    def _may_share(self, key: str, other_key: str) -> bool:
        """A place with no category may be a second record of its namesake, so the two are not rivals."""
        one, other = self._by_key[key], self._by_key[other_key]
        return (
            self._rules.default.uncategorised_may_share
            and "unknown" in (one.kind, other.kind)
            and not {form.spelt for form in one.forms}.isdisjoint(form.spelt for form in other.forms)
        )

    def _pairs(self, entry: Entry) -> Iterator[Pair]:
        target = profiles.target(entry, self._rules)
        stated = set() if self._baseline else self._candidates.stated(target)
        for number in stated | self._candidates.likely(target):
            subject = self._subjects[number]
            verdict = self._score(subject, target)
            if number in stated:
                verdict = _STATED if self._types.fit(subject.kind, target.types) else _STATED_OF_ANOTHER_TYPE
            if verdict and uri_of(subject.key) != target.uri:
                yield Pair(subject.key, target.uri, verdict, entry.area or 0.0)


def _through_geonames(
    gazetteer: Gazetteer,
    hubs: Sequence["Hub"],
    linked: Mapping[tuple[str, str], float],
    ruled: Mapping[tuple[str, str], bool],
) -> Iterator[tuple[Pair, "Hub"]]:
    """FAST headings that name the GeoNames feature which a place is, or is linked to."""
    own = {
        (place.key, uri): 1.0
        for place in gazetteer.places()
        for uri in (uri_of(place.key), *place.facts.get("sameAs", ()))
        if uri.startswith(_GEONAMES) and ruled.get((place.key, uri), True)
    }
    seen = set(ruled)
    for (key, geonames), score in sorted({**linked, **own}.items()):
        for hub in hubs:
            for uri in hub.same_as(geonames):
                if uri.startswith(_FAST) and (key, uri) not in seen:
                    seen.add((key, uri))
                    yield Pair(key, uri, Verdict(score, 0.0, (f"Both are the same as {geonames}",))), hub


def _link(pair: Pair, status: Status, hub: "Hub") -> Link:
    entry = hub.get(pair.uri)
    label = entry.names[0].text if entry and entry.names else ""
    facts = _facts(entry, hub.source) if entry and status == "accepted" else None
    verdict = pair.verdict
    return Link(pair.key, pair.uri, hub.name, round(verdict.score, 4), status, verdict.evidence, label, facts)


def _facts(entry: Entry, source: Document) -> Document | None:
    facts = {term: value for term, value in (entry.facts or {}).items() if term in _FACTS}
    if entry.point:
        facts["latitude"], facts["longitude"] = entry.point
    return facts | {"sources": [source | {"provides": list(facts)}]} if facts else None
