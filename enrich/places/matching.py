"""Matching the gazetteer's places with those of one hub."""

from collections.abc import Iterable, Iterator, Mapping
from urllib.parse import unquote

from core.links import Status
from core.progress import Progress
from core.settings import Settings
from enrich.hubs.entry import Entry
from enrich.hubs.hub import Hub
from enrich.places import profiles
from enrich.places.assignment import Pair, best_for_each, one_to_one
from enrich.places.candidates import Candidates
from enrich.places.gazetteer import Gazetteer
from enrich.places.place import uri_of
from enrich.places.scoring import DefaultScorer, PaperScorer, Verdict
from enrich.places.spelling import Speller, spelt, without_brackets

FAST = "http://id.worldcat.org/fast/"
BY_STAFF = {
    True: Verdict(1.0, 200.0, ("Staff accepted this link",)),
    False: Verdict(0.0, 0.0, ("Staff rejected this link",)),
}
_STATED = Verdict(1.0, 100.0, ("A hub or the gazetteer says that the two are the same",))
_OF_ANOTHER_TYPE = Verdict(0.5, 0.0, (*_STATED.evidence, "But its type does not suit this place"))
_UNCHECKED = Verdict(0.5, 0.0, (*_STATED.evidence, "But nothing shows that it is a place of this kind"))

Rulings = Mapping[tuple[str, str], bool]
"""By place key and target URI, whether staff found a link right."""


class Matcher:
    """Holds the gazetteer's names in memory. `stated` gives, by URI, the places that hubs say it is."""

    def __init__(self, gazetteer: Gazetteer, settings: Settings, stated: Mapping[str, set[str]]) -> None:
        rules, speller = gazetteer.rules, Speller(gazetteer.naming.spellings)
        self._rules = rules
        self._stated = stated
        self._baseline = settings.place_rule == "linked-logainm"
        self._score = (
            PaperScorer(rules) if self._baseline else DefaultScorer(rules, gazetteer.naming, speller)
        )
        self._types = profiles.TypeTable(rules)
        self._subjects = profiles.subjects(gazetteer)
        self._by_key = {subject.key: subject for subject in self._subjects}
        self._candidates = Candidates(self._subjects, rules, speller)

    def match(
        self, hub: Hub, bare_links: Iterable[tuple[str, str]], ruled: Rulings, progress: Progress
    ) -> list[tuple[Pair, Status]]:
        """By place, best first. `bare_links` are the hub's links to articles that no hub describes."""
        decided = [(Pair(key, uri, BY_STAFF[right]), right) for (key, uri), right in ruled.items()]
        taken = {end for pair, right in decided if right for end in (pair.key, pair.uri)}
        pairs = [self._by_title(key, uri, hub) for key, uri in bare_links if not self._baseline]
        for done, entry in enumerate(hub.entries("place")):
            if done % 2000 == 0:
                progress(f"Linking places to {hub.name}", done, hub.count("place"))
            # FAST says too little to be matched by name; it is reached through GeoNames.
            if not entry.uri.startswith(FAST):
                pairs += self._pairs(entry)
        free = [p for p in pairs if taken.isdisjoint((p.key, p.uri)) and (p.key, p.uri) not in ruled]
        chosen = list(
            best_for_each(free) if self._baseline else one_to_one(free, self._rules.default, self._may_share)
        )
        chosen += [(pair, "accepted" if right else "rejected") for pair, right in decided]
        return sorted(chosen, key=lambda each: (each[0].key, each[1] != "accepted", -each[0].verdict.rank))

    def _pairs(self, entry: Entry) -> Iterator[Pair]:
        target = profiles.target(entry, self._rules)
        keys = (target.uri, *target.stated, *self._stated.get(target.uri, ()))
        stated = set() if self._baseline else self._candidates.identified(keys)
        for number in stated | self._candidates.likely(target):
            subject = self._subjects[number]
            if number in stated:
                verdict: Verdict | None = (
                    _STATED if self._types.fit(subject.kind, target.types) else _OF_ANOTHER_TYPE
                )
            else:
                verdict = self._score(subject, target)
            if verdict and uri_of(subject.key) != target.uri:
                yield Pair(subject.key, target.uri, verdict, entry.area or 0.0)

    def _by_title(self, key: str, uri: str, hub: Hub) -> Pair:
        """A file of links gives no types, so only the article's title can tell a town from its station."""
        title = unquote(uri.partition("/resource/")[2]).replace("_", " ").partition(",")[0]
        names = {form.spelt for form in self._by_key[key].forms}
        sound = not hub.count("place") and spelt(without_brackets(title).removeprefix("County ")) in names
        return Pair(key, uri, _STATED if sound else _UNCHECKED)

    def _may_share(self, key: str, other_key: str) -> bool:
        """A place with no category may be a second record of its namesake, so the two are not rivals."""
        one, other = self._by_key[key], self._by_key[other_key]
        return (
            self._rules.default.uncategorised_may_share
            and "unknown" in (one.kind, other.kind)
            and not {form.spelt for form in one.forms}.isdisjoint(form.spelt for form in other.forms)
        )
