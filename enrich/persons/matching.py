"""Finding a person's candidates in one hub by name, and scoring them."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from msgspec.structs import replace

from core.headings import Heading
from core.names.comparison import Population
from core.names.parsing import PersonName, is_initial
from core.names.rules import Rules
from core.names.scoring import Match, Person, rank, readings
from enrich.hubs.entry import Entry
from enrich.hubs.hub import Hub, born, died
from enrich.subject import Finding, Ground, Subject

MOST_NAMES = 12
"""Of one person's names, the most that are looked up."""
MOST_FOUND = 200
"""Entries read for one look-up. A look-up that fills this may have missed a rival."""
FEW_BEARERS = 12
"""Up to this many bearers of a surname are all read, whatever their forenames and years."""
MOST_WORKS = 200
_STEM = 3

_Lookup = tuple[list[str], ...]


def person_of(subject: Subject) -> Person:
    """What the catalogue's headings and authority record say, without reading any other record."""
    headings, document = subject.headings, subject.document
    names = sorted({_in_full(heading) for heading in headings if heading.name})
    names += sorted({original for heading in headings for original in heading.originals})
    names += [other["@value"] for other in document.get("otherNames", ())] + document.get("pseudonyms", [])
    births = {document.get("birthYear"), *(heading.birth for heading in headings)}
    deaths = {document.get("deathYear"), *(heading.death for heading in headings)}
    return Person(
        tuple(dict.fromkeys(names))[:MOST_NAMES],
        tuple(sorted(year for year in births if year is not None)),
        tuple(sorted(year for year in deaths if year is not None)),
        any(heading.approximate for heading in headings),
    )


def candidate_of(entry: Entry) -> Person:
    summary = (entry.facts or {}).get("summary", {})
    return Person(
        tuple(dict.fromkeys(name.text for name in entry.names)),
        entry.births,
        entry.deaths,
        titles=entry.titles,
        coauthors=entry.coauthors,
        description=entry.qualifier or summary.get("en", ""),
    )


def _in_full(heading: Heading) -> str:
    return f"{heading.name} ({heading.fuller.strip('()')}) {heading.qualifier}"


class PersonMatcher:
    def __init__(self, hub: Hub, rules: Rules) -> None:
        self._hub = hub
        self._rules = rules
        self._frequency = lru_cache(maxsize=100_000)(lambda word: hub.frequency("person", word))
        self._population = Population(hub.count("person"), self._frequency)

    def match(self, subject: Subject) -> list[Finding]:
        if not self._population.size:
            return []
        person = person_of(subject)
        entries: dict[str, Entry] = {}
        matches: list[Match] = []
        crowded = False
        for lookups in self._rounds(person):
            known = len(entries)
            for groups in lookups:
                found = self._hub.find("person", *groups, limit=MOST_FOUND)
                crowded |= len(found) == MOST_FOUND
                entries.update((entry.uri, entry) for entry in found)
            if len(entries) > known:
                matches = self._rank(person, entries)
                if (
                    matches
                    and matches[0].accepted
                    and _lives_agree(person, entries[sorted(entries)[matches[0].position]])
                ):
                    break
        if matches and not matches[0].accepted and subject.works:
            matches = self._rank(_with_works(person, subject), entries)
        uris = sorted(entries)
        findings = [
            Finding(self._hub, uris[at], entries[uris[at]], Ground.NAME, score, accepted, evidence)
            for at, score, accepted, evidence in matches
        ]
        if crowded and findings and findings[0].accepted and not (person.births or person.deaths):
            findings[0] = findings[0].doubted("The name is too common to compare all who bear it.")
        return findings

    def _rank(self, person: Person, entries: dict[str, Entry]) -> list[Match]:
        candidates = [candidate_of(entries[uri]) for uri in sorted(entries)]
        return rank(person, candidates, self._rules, self._population)

    def _rounds(self, person: Person) -> Iterator[list[_Lookup]]:
        """Look-ups, from the narrow one that settles most dated names to the wide ones."""
        names = readings(person.names, self._rules)
        surnames = self._held(word for name in names for word in _surname_words(name))
        births, deaths = list(map(born, person.births)), list(map(died, person.deaths))
        if surnames and births and deaths:
            yield [(surnames, births, deaths)]
        forenames = self._held(word for name in names for word in name.given if not is_initial(word))
        if surnames and sum(map(self._frequency, surnames)) <= FEW_BEARERS:
            yield [(surnames,)]
        elif surnames:
            yield self._among_bearers(names, surnames, forenames, births + deaths)
        if births and deaths:
            # The surname may be spelt otherwise, or be a married name or a title.
            stems = {f"{word[:_STEM]}*" for name in names for word in name.family if len(word) > _STEM}
            titles = self._held(word for name in names for word in name.designation)
            if clues := forenames + titles + sorted(stems):
                yield [(births, deaths, clues)]

    def _among_bearers(
        self, names: list[PersonName], surnames: list[str], forenames: list[str], years: list[str]
    ) -> list[_Lookup]:
        lookups: list[_Lookup] = [(surnames, years)] if years else []
        if forenames:
            lookups.append((surnames, forenames))
        if initials := sorted({name.given[0][0] for name in names if name.given}):
            if not forenames and not years:
                lookups.append((surnames, [f"{initial}*" for initial in initials]))
            elif not years:
                lookups.append((surnames, initials))
        return lookups or [(surnames,)]

    def _held(self, words: Iterable[str]) -> list[str]:
        """Those of the words, and of their dictionary variants, that are in any of the hub's names."""
        spellings = self._rules.spellings
        wanted = {spelling for word in words for spelling in (word, *spellings.get(word, ()))}
        return sorted(filter(self._frequency, wanted))


def _surname_words(name: PersonName) -> list[str]:
    found = [*name.family, *name.spellings, name.joined]
    if name.joined >= "\u2e80":
        found.append("".join(name.family + name.given))
    return found


def _lives_agree(person: Person, entry: Entry) -> bool:
    """With both years exact, no rival that a wider look-up finds can come close."""
    return not (set(person.births).isdisjoint(entry.births) or set(person.deaths).isdisjoint(entry.deaths))


def _with_works(person: Person, subject: Subject) -> Person:
    works = subject.works[:MOST_WORKS]
    own = {heading.block for heading in subject.headings}
    others = {h.name for use in works for h in use.others if h.type == "person" and h.block not in own}
    return replace(
        person,
        titles=tuple(use.title for use in works),
        coauthors=tuple(sorted(others)),
        published=tuple(use.year for use in subject.works if use.year),
    )
