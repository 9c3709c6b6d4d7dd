"""Which gazetteer places are worth comparing with a hub's place."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from math import floor

from rapidfuzz import process
from rapidfuzz.distance import Indel

from enrich.places.place import Point
from enrich.places.profiles import Subject, Target, parent_spellings
from enrich.places.rules import Rules
from enrich.places.spelling import Speller

_CELLS_PER_DEGREE = 16
_MOST_SIMILAR = 8
_TOO_LARGE = ("province", "county", "barony")


class Candidates:
    """Those of the same levelled name anywhere, and those of a similar name nearby or in the same parish."""

    def __init__(self, subjects: Sequence[Subject], rules: Rules, speller: Speller) -> None:
        self._speller = speller
        self._least = rules.default.name.least_similarity
        self._by_name: dict[str, list[int]] = defaultdict(list)
        self._by_identifier: dict[str, list[int]] = defaultdict(list)
        self._groups: dict[Hashable, tuple[list[str], list[int]]] = defaultdict(lambda: ([], []))
        for number, subject in enumerate(subjects):
            for name in self._names(subject):
                self._by_name[name].append(number)
            for identifier in (subject.key, *subject.same_as):
                self._by_identifier[identifier].append(number)
            groups: set[Hashable] = set(map(_cell, subject.points))
            for parent in subject.parents:
                if parent.kind not in _TOO_LARGE:
                    groups.update(speller.levelled(name.stem) for name in parent.spellings)
            stems = sorted({speller.levelled(form.spelt.stem) for form in subject.forms})
            for group in groups:
                self._groups[group][0].extend(stems)
                self._groups[group][1].extend([number] * len(stems))

    def identified(self, identifiers: Iterable[str]) -> set[int]:
        """The places that have one of these as their key, or among their own `sameAs`."""
        return {number for each in identifiers for number in self._by_identifier.get(each, ())}

    def likely(self, target: Target) -> set[int]:
        found = {number for name in self._names(target) for number in self._by_name.get(name, ())}
        stems = {self._speller.levelled(form.spelt.stem) for form in target.forms}
        for names, numbers in (
            self._groups[group] for group in self._around(target) if group in self._groups
        ):
            for stem in stems:
                similar = process.extract(
                    stem,
                    names,
                    scorer=Indel.normalized_similarity,
                    score_cutoff=self._least,
                    limit=_MOST_SIMILAR,
                )
                found.update(numbers[position] for _, _, position in similar)
        return found

    def _names(self, place: Subject | Target) -> set[str]:
        return {name for form in place.forms for name in self._speller.joined(form.spelt)}

    def _around(self, target: Target) -> Iterator[Hashable]:
        spellings = parent_spellings(*(name for name, kind in target.parents if kind not in _TOO_LARGE))
        yield from {self._speller.levelled(name.stem) for name in spellings}
        if target.point:
            row, column = _cell(target.point)
            yield from ((row + north, column + east) for north in (-1, 0, 1) for east in (-1, 0, 1))


def _cell(point: Point) -> tuple[int, int]:
    return floor(point[0] * _CELLS_PER_DEGREE), floor(point[1] * _CELLS_PER_DEGREE)
