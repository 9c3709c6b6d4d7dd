"""Following a phrase down the gazetteer's hierarchy, as far as it is certain."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from core.text.fold import fold
from enrich.places.gazetteer import Gazetteer
from enrich.places.phrases import Part, Phrase, Phrases, listed
from enrich.places.place import Place
from enrich.places.rules import Country
from enrich.places.spelling import Speller, name_key, spelt, split_key

_MAJOR = ("province", "county", "city")
_ONLY_IRISH = ("barony", "townland")
_FEW_ENOUGH_TO_SCAN = ("province", "county", "barony", "parish")
_CONTRADICTED = 0.3


class Match(NamedTuple):
    place: Place
    score: float
    evidence: str

    @property
    def possible(self) -> bool:
        """False for a namesake outside the county or barony that the phrase gives."""
        return self.score > _CONTRADICTED


class Finding(NamedTuple):
    certain: tuple[Match, ...] = ()
    """The smallest places that the phrase surely names or lies in."""
    doubtful: tuple[Match, ...] = ()
    named: tuple[Match, ...] = ()
    """What the smallest part of the phrase names, if all of that is certain."""
    unplaced: bool = False
    """Nothing says that the phrase is about the gazetteer's country."""


_Scopes = Sequence[Sequence[Place]]
"""For each larger part, the places that it may mean."""
_Outcome = tuple[list[Match], list[Match]]
"""Certain matches, and doubtful ones."""


class Lookup:
    def __init__(self, gazetteer: Gazetteer, phrases: Phrases) -> None:
        self._gazetteer = gazetteer
        self._phrases = phrases
        self._kind_of = gazetteer.rules.kind_of
        self._speller = Speller(gazetteer.naming.spellings)
        self._names_in = lru_cache(64)(gazetteer.names_in)
        self._names_of = lru_cache(8)(gazetteer.names_of)
        self._exact = lru_cache(10_000)(self._named)

    def find(self, phrase: Phrase) -> Finding:
        if not phrase.parts:
            return Finding()
        if phrase.countries:
            return self._descend(phrase)
        largest, alone = phrase.parts[0], len(phrase.parts) == 1
        if set(largest.kinds) & set(_ONLY_IRISH):
            return self._descend(phrase)
        kinds = {
            self._kind_of(place) for way in listed(largest.name) for place in self._exact(largest, way[0])
        }
        if not kinds:
            return Finding()
        if self._gazetteer.settings.bare_place_names or (largest.formal and kinds & {"province", "county"}):
            return self._descend(phrase)
        if alone and kinds.intersection(_MAJOR):
            found = self._descend(phrase)
            reason = "but nothing says which country is meant"
            doubts = (Match(match.place, 0.5, f"{match.evidence}, {reason}") for match in found.named)
            return Finding(doubtful=tuple(doubts), unplaced=True)
        # `Westport (Mayo)` places itself, if there is a Westport in Mayo.
        if "county" in kinds and (found := self._descend(phrase)).named:
            return found
        return Finding()

    def contains(self, outer: Place, inner: Place) -> bool:
        return any(above.key == outer.key for above in self._gazetteer.ancestors(inner))

    def _descend(self, phrase: Phrase) -> Finding:
        scopes: list[list[Place]] = []
        certain: list[Match] = []
        doubtful: list[Match] = []
        named: list[Match] = []
        for number, part in enumerate(phrase.parts, 1):
            outcomes = self._part(part, scopes, phrase.countries, last=number == len(phrase.parts))
            sure = [match for found, _ in outcomes for match in found]
            unsure = [match for _, doubts in outcomes for match in doubts]
            named = sure if all(found for found, _ in outcomes) else []
            # A parish settles which half of a barony was meant.
            if any(self.contains(doubt.place, match.place) for doubt in doubtful for match in sure):
                doubtful = []
            certain += sure
            doubtful += unsure
            if possible := [match.place for match in sure + unsure if match.possible]:
                scopes.append(possible)
        smallest = (m for m in certain if not any(self.contains(m.place, other.place) for other in certain))
        return Finding(tuple(smallest), tuple(doubtful), tuple(named))

    def _part(self, part: Part, scopes: _Scopes, countries: Sequence[Country], last: bool) -> list[_Outcome]:
        """An outcome for each name in a part, by the first reading in which most names are found."""
        readings = (
            [self._name(part, name, scopes, countries, last) for name in names] for names in listed(part.name)
        )
        return max(readings, key=lambda outcomes: sum(any(each) for each in outcomes) / len(outcomes))

    def _name(
        self, part: Part, name: str, scopes: _Scopes, countries: Sequence[Country], last: bool
    ) -> _Outcome:
        label = f"“{name.title()}”"
        where = f" in {' or '.join(self._gazetteer.label(place) for place in scopes[-1])}" if scopes else ""
        used = {place.key for scope in scopes for place in scope}
        exact = [p for p in self._exact(part, name) if p.key not in used and self._in_country(p, countries)]
        if fitting := [place for place in exact if self._fits(place, scopes)]:
            best = self._preferred(fitting, part, scopes, last)
            if len(best) == 1:
                return [
                    Match(best[0], 1.0, f"{label} is the name of this {self._called(best[0])}{where}")
                ], []
            return [], [
                Match(place, 0.5, f"{label} is the name of {len(best)} places{where}") for place in best
            ]

        pool = self._pool(part, scopes)
        wanted = spelt(name)
        halves = [key for found, key in pool if f"{found} ".startswith(f"{name_key(name)} ")]
        if divided := self._usable(halves, part, scopes, countries):
            return [], [Match(place, 0.5, f"{label} is divided, and this is one part") for place in divided]
        if exact:
            elsewhere = f"{label} is the name of this place, but it is not{where}"
            return [], [Match(place, _CONTRADICTED, elsewhere) for place in exact]

        limits = self._gazetteer.naming.misspelling
        likeness = {key: 0.0 for _, key in pool}
        for found, key in pool:
            likeness[key] = max(likeness[key], self._speller.likeness(wanted, split_key(found)))
        least = limits.among_few if len(likeness) <= limits.few else limits.among_many
        alike = self._usable([key for key in likeness if likeness[key] >= least], part, scopes, countries)
        matches = [
            Match(
                place,
                round(0.95 * likeness.get(place.key, least), 3),
                f"{label} is spelt like this place{where}",
            )
            for place in alike
        ]
        top = max((match.score for match in matches), default=0)
        matches = [match for match in matches if top - match.score < limits.margin]
        return (matches, []) if len(matches) == 1 else ([], [match._replace(score=0.5) for match in matches])

    def _named(self, part: Part, name: str) -> list[Place]:
        """Places of the part's kind with this name; else those whose name includes the kind."""
        for text in dict.fromkeys([name, self._phrases.alias(name)]):
            found = self._gazetteer.named(name_key(text))
            if found := [place for place in found if not part.kinds or self._kind_of(place) in part.kinds]:
                return found
        if not part.kinds or set(part.kinds) & set(_FEW_ENOUGH_TO_SCAN):
            return []
        whole = f"{name} {part.designator}", f"{part.designator} {name}"
        found = [place for text in whole for place in self._gazetteer.named(name_key(text))]
        return list({place.key: place for place in found}.values())

    def _pool(self, part: Part, scopes: _Scopes) -> list[tuple[str, str]]:
        """The names among which a misspelt or incomplete one is sought."""
        narrow = [scope for scope in scopes if all(self._kind_of(place) != "province" for place in scope)]
        of_kind = [row for kind in part.kinds if kind in _FEW_ENOUGH_TO_SCAN for row in self._names_of(kind)]
        for scope in reversed(narrow):
            inside = [row for place in scope for row in self._names_in(place.key)]
            if inside := sorted(set(inside).intersection(of_kind)) if of_kind else inside:
                return inside
        return of_kind

    def _usable(
        self, keys: list[str], part: Part, scopes: _Scopes, countries: Sequence[Country]
    ) -> list[Place]:
        places = {place.key: place for place in map(self._gazetteer.place, keys) if place}
        return [
            place
            for _, place in sorted(places.items())
            if (not part.kinds or self._kind_of(place) in part.kinds)
            and self._fits(place, scopes)
            and self._in_country(place, countries)
        ]

    def _fits(self, place: Place, scopes: _Scopes) -> bool:
        """True unless the gazetteer puts a place in another county, say, than the one named."""
        above = self._gazetteer.ancestors(place)
        keys, kinds = {each.key for each in above}, set(map(self._kind_of, above))
        return all(
            any(
                outer.key in keys or self._kind_of(outer) not in kinds | {self._kind_of(place)}
                for outer in scope
            )
            for scope in scopes
        )

    def _in_country(self, place: Place, countries: Sequence[Country]) -> bool:
        return not countries or any(
            f"{place.region}.".startswith(tuple(f"{region}." for region in country.regions))
            or self._in_counties(place, country.counties)
            for country in countries
        )

    def _in_counties(self, place: Place, names: Sequence[str]) -> bool:
        counties = [
            each for each in (place, *self._gazetteer.ancestors(place)) if self._kind_of(each) == "county"
        ]
        known = {fold(name.text) for county in counties for name in county.names}
        return bool(names) and (not counties or not known.isdisjoint(map(fold, names)))

    def _preferred(self, places: list[Place], part: Part, scopes: _Scopes, last: bool) -> list[Place]:
        """Of several places of one name, those that a cataloguer would mean."""
        groups = [(kind,) for kind in part.kinds] or list(self._gazetteer.naming.preferred)
        if not last and not part.kinds:
            # In `Clontarf (Dublin, Ireland)` the county is the safer reading: it holds the city too.
            groups.insert(0, ("county",))
        by_kind = ([place for place in places if self._kind_of(place) in group] for group in groups)
        places = next(filter(None, by_kind), places)
        for scope in reversed(scopes):
            places = [
                place for place in places if any(self.contains(outer, place) for outer in scope)
            ] or places
        # A parish and its townland of the same name: the parish is right either way.
        around = [
            outer
            for outer in places
            if self._kind_of(outer) == "parish" and all(p is outer or self.contains(outer, p) for p in places)
        ]
        return around or places

    def _called(self, place: Place) -> str:
        return place.categories[0].english or "place" if place.categories else "place"
