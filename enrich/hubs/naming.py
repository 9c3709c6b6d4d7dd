"""An entry's names, in order, and the facts that they give."""

import re
from collections import Counter
from collections.abc import Callable

from core.model import Document
from enrich.hubs import names
from enrich.hubs.entry import Name
from enrich.hubs.gathering import ALIAS
from enrich.hubs.names import MAX_NAME, Label, clean, language_of
from enrich.hubs.profiles import Profile
from enrich.hubs.references import References
from enrich.hubs.statements import LINK, Record, Value

_PLAIN = re.compile(r"[A-Za-z'.-]+(?: [A-Za-z'.-]+){0,9}(?<!\.)").fullmatch
"""A label with nothing to clean or take off, as most are."""


class Naming:
    """Made for one record. `names` is empty if the record has none."""

    __slots__ = ("births", "deaths", "facts", "names", "qualifier")

    def __init__(self, uri: str, kind: str, record: Record, profile: Profile, references: References) -> None:
        self.births: list[int] = []
        self.deaths: list[int] = []
        self.qualifier = ""
        self.facts: Document = {}
        preferred = record.get("name") or [(names.title_of(uri), "")]
        text, tag = preferred[0]
        if len(preferred) == 1 and record.keys().isdisjoint(_FURTHER) and tag != LINK and _PLAIN(text):
            if language := language_of(tag or profile.language):
                self.facts["names"] = {language: text}
            self.names = [Name(text, language, True)]
            return
        split = _splitter(kind, profile)
        labels = self._labels(references.texts(preferred), split, profile)
        variants = self._labels(
            references.texts(record.get("variant", ()), ("name", "variant")), split, profile
        )
        pseudonyms = self._labels(references.texts(record.get("pseudonym", ())), split, profile)
        aliases = self._labels(
            [(names.title_of(old), "") for old, _ in record.get(ALIAS, ())], split, profile
        )
        if not labels:
            labels, variants = variants[:1], variants[1:]
        found: dict[tuple[str, str], Name] = {}
        for group in (labels, variants, pseudonyms, aliases):
            for label, language, whole in group:
                found.setdefault((label.name, language), Name(label.name, language, group is labels))
                if longer := _longer_form(kind, label, whole, profile):
                    found.setdefault((longer, language), Name(longer, language))
        self.names = list(found.values())
        if labels:
            self.qualifier = (
                "" if kind == "person" and names.fuller_form(labels[0][0]) else labels[0][0].qualifier
            )
            # A variant heading may carry the dates of a pseudonym, or of another calendar.
            dated = [label for label, _, _ in labels]
            self.births = [label.birth for label in dated if label.birth]
            self.deaths = [label.death for label in dated if label.death]
            self._add_facts(labels, variants, pseudonyms, kind == "person" and profile.inverted)

    @staticmethod
    def _labels(values: list[Value], split: Callable[[str], Label], profile: Profile) -> list["_Labelled"]:
        """The distinct labels, best first: by language, then by how many sources give the name."""
        found = []
        for text, tag in values:
            if 0 < len(whole := clean(text)) <= MAX_NAME and (label := split(whole)).name:
                found.append((label, language_of(tag or profile.language), whole))
        if len(found) < 2:
            return found
        votes = Counter(label.name for label, _, _ in found)
        # A name in no stated language is the hub's own choice, or the one for all languages.
        order = {language: rank for rank, language in enumerate(("", *profile.languages))}
        return sorted(
            set(found),
            key=lambda each: (order.get(each[1], len(order)), -votes[each[0].name], each[1], each[2]),
        )

    def _add_facts(
        self,
        labels: list["_Labelled"],
        variants: list["_Labelled"],
        pseudonyms: list["_Labelled"],
        turn: bool,
    ) -> None:
        shown: Callable[[str], str] = names.reading_order if turn else str
        by_language: dict[str, str] = {}
        for label, language, _ in labels:
            if language:
                by_language.setdefault(language, shown(label.name))
        seen = {*by_language.values(), shown(labels[0][0].name)}
        others = []
        for label, language, _ in (*labels, *variants):
            if shown(label.name) not in seen:
                seen.add(shown(label.name))
                others.append(
                    {"@value": label.name, "@language": language} if language else {"@value": label.name}
                )
        assumed = sorted({shown(label.name) for label, _, _ in pseudonyms})
        facts = {"names": by_language, "otherNames": others, "pseudonyms": assumed}
        self.facts = {term: value for term, value in facts.items() if value}


_Labelled = tuple[Label, str, str]
"""A label taken apart, its language, and its whole text."""
_FURTHER = ("variant", "pseudonym", ALIAS)


def _splitter(kind: str, profile: Profile) -> Callable[[str], Label]:
    if kind == "person" and profile.inverted:
        return names.heading_label
    if kind == "place":
        return names.place_label
    return Label if kind == "topic" else names.without_suffix


def _longer_form(kind: str, label: Label, whole: str, profile: Profile) -> str:
    if kind == "organisation" and profile.inverted:
        # A catalogue's heading has the qualifier too, and is matched whole.
        return whole
    return names.fuller_form(label) if kind == "person" else ""
