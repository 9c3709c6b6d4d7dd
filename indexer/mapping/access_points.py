"""Reading a field that names a person, body, topic, place or work into headings."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from core.dates import Calendar
from core.headings import Heading
from core.marc import DELIMITER, Note
from core.text.fold import fold
from indexer.mapping import headings, numbers
from indexer.mapping.mentions import Mention
from indexer.mapping.punctuation import has_word, personal_name, term, trimmed, unmarked

Parts = list[tuple[str, str]]
LONGEST_HEADING = 1_000
_SUBFIELDS = re.compile(f"{DELIMITER}([^{DELIMITER}])([^{DELIMITER}]+)").findall
_ARABIC_SCRIPT = re.compile("[\u0600-\u06ff]")
_DATES_IN_NAME = re.compile(r"(.+?)[,.]? +\(?((?:[bd]\. )?\d{4}\??-?(?:\d{4}\??)?)\)?")
_CZECH_NUMBER = re.compile(r"[a-z]{2,6}\d{4,}")
_ROLE_SEPARATOR = re.compile(r" *(?:[,;&]|\band\b) *")
_DIVISIONS = frozenset("vxyz")
# UNIMARC's subfields are renamed to those that mean the same in MARC 21; B is the rest of a name.
_FROM_UNIMARC = {
    "person": {"b": "B", "d": "b", "f": "d", "g": "q"},
    "organisation": {"c": "Q", "d": "n", "e": "c", "f": "d", "g": "B", "h": "B"},
    "work": {"h": "n", "i": "p"},
    "": {"j": "v", "y": "z", "z": "y", "3": "0", "o": "1", "0": "i", "1": "i"},
}


def _person(parts: Parts, unimarc: bool) -> Heading | None:
    name = fuller = dates = numeration = ""
    titles = []
    for code, value in parts:
        if code == "d":
            dates = dates or term(value).strip("()")
        elif code == "q":
            fuller = unmarked(value).strip(" ,.:;").strip("()")
        elif code == "c":
            titles.append(term(value))
        elif code == "b":
            numeration = term(value)
        elif code == "B" or not name:
            name = f"{name.rstrip(' ,،')}, {value}" if name else value
    name = personal_name(name)
    if not dates and name[-1:] in "0123456789-)" and (match := _DATES_IN_NAME.fullmatch(name)):
        name, dates = personal_name(match[1]), match[2]
    if not has_word(name):
        return None
    # IRANMARC writes solar years unmarked; MARC 21 gives Gregorian ones in any script.
    calendar: Calendar = "solar" if unimarc and _ARABIC_SCRIPT.search(name) else "gregorian"
    title = ", ".join(filter(None, titles)).replace(", (", " (")
    return headings.person(f"{name} {numeration}" if numeration else name, fuller, title, dates, calendar)


def _body(parts: Parts) -> str:
    """A body's name with its subordinate units, and a meeting's number, date and place in brackets."""
    label = ""
    details: list[str] = []
    for code, value in [*parts, ("a", "")]:
        if code in "ndcgQ" and label:
            details.append(unmarked(value).rstrip(".").strip(" :;,") if code == "Q" else value)
            continue
        if details:
            label = f"{label} ({' : '.join(filter(None, map(_detail, details)))})".removesuffix(" ()")
            details = []
        if value := term(value):
            label = f"{label.removesuffix('.')}{', ' if code == 'B' else '. '}{value}" if label else value
    return label


def _detail(value: str) -> str:
    value = term(value)
    if value[:1] == "(":
        value = value[1:]
    return (value[:-1] if value.count(")") > value.count("(") else value).strip(" :;,")


def _term(parts: Parts) -> str:
    terms = [(code, text) for code, value in parts if (text := term(value))]
    label = ""
    for code, text in terms:
        label = (
            text
            if not label
            else f"{label} ({text})"
            if code == "g"
            else f"{label.removesuffix('.')}. {text}"
        )
    return label


@dataclass(frozen=True)
class Context:
    """What reading a heading depends on, beside its field."""

    source: str
    unimarc: bool
    authority: bool
    relators: dict[str, str]


class AccessPoint:
    """Reads the fields of one rule. `kind` is one of KINDS, and `codes` are the rule's subfields."""

    def __init__(self, property_: str, kind: str, tag: str, codes: str, context: Context) -> None:
        self._property, self._kind, self._tag, self._context = property_, kind, tag, context
        like = "organisation" if kind == "meeting" else kind
        self._renamed = _FROM_UNIMARC[""] | _FROM_UNIMARC.get(like, {}) if context.unimarc else {}
        self._codes = frozenset(self._renamed.get(code, code) for code in codes)
        self._relator_term = "" if context.unimarc else "j" if kind == "meeting" else "e"
        self._has_roles = property_ in ("creator", "contributor")
        self._build: Callable[[Parts], Heading | None] = getattr(self, "_" + like.replace("-", "_"))

    def read(self, text: str, twin: str = "") -> tuple[Mention | Note, ...]:
        """What a field mentions, and notes on it. `twin` is the same field in its original script."""
        parts = self._parts(text)
        other = self._mentions(self._parts(twin)) if twin else []
        found = self._mentions(parts)
        if not found:
            found, other = other, []
        if any(len(mention.heading.label) > LONGEST_HEADING for mention in found if not mention.heading.note):
            detail = f"{self._tag} is longer than {LONGEST_HEADING:,} characters"
            return (Note("heading-too-long", detail, repaired=False),)
        if not found:
            return ()
        identifiers, keyed_by, notes = self._identifiers(parts)
        if identifiers and not self._identifies(parts, found):
            identifiers, keyed_by = (), ""
        if len(other) != len(found):
            other = other[:1]
        for index, (property_, heading, _, _) in enumerate(found[: max(len(other), 1)]):
            original = other[index].heading.label if other else heading.label
            originals = (original,) if original != heading.label else ()
            if identifiers or originals:
                heading = headings.completed(heading, identifiers, keyed_by, originals)
            found[index] = Mention(property_, heading, self._roles(parts) if self._has_roles else ())
            identifiers, keyed_by = (), ""
        return (*found, *notes)

    def _parts(self, text: str) -> Parts:
        parts: Parts = _SUBFIELDS(text)
        return [(self._renamed.get(code, code), value) for code, value in parts] if self._renamed else parts

    def _mentions(self, parts: Parts) -> list[Mention]:
        main: Parts = []
        rest: Parts = []
        title: Parts = []
        for part in parts:
            code = part[0]
            if code in _DIVISIONS:
                if code in self._codes:
                    rest.append(part)
            elif title or code == "t":
                if code in self._codes or (code in "klmnoprsf" and "t" in self._codes):
                    title.append(part)
            elif code in self._codes and not rest:
                main.append(part)
        heading = self._build(main) if main else None
        if heading and not heading.form.strip("|"):
            heading = None
        if self._context.authority:
            return [Mention(self._property, self._whole(heading, title, rest))] if heading else []
        return self._divided(heading, rest) if rest else [Mention(self._property, heading)] if heading else []

    def _whole(self, heading: Heading, title: Parts, divisions: Parts) -> Heading:
        """An authority record describes the whole string, not its first term."""
        if name := _term(title):
            heading = headings.work(name, heading.name if heading.type == "person" else heading.label)
        terms = [text for _, value in divisions if has_word(text := term(value))]
        if terms and heading.type == "place" and all(code == "z" for code, _ in divisions):
            return headings.place(terms[-1], (heading.label, *terms[:-1]))
        return headings.topic(" -- ".join([heading.label, *terms])) if terms else heading

    def _divided(self, heading: Heading | None, divisions: Parts) -> list[Mention]:
        """The main term, then each subdivision as a topic or genre; a run of places is its last."""
        found = [Mention(self._property, heading)] if heading else []
        chain = [heading.label] if heading and heading.type == "place" else []
        for code, value in divisions:
            if not fold(value := term(value)):
                continue
            if code == "z":
                if chain:
                    found.pop()
                found.append(Mention("spatial", headings.place(value, tuple(chain))))
                chain.append(value)
                continue
            chain = []
            if code != "y":
                found.append(Mention("genre" if code == "v" else "subject", headings.topic(value)))
        return found

    def _identifies(self, parts: Parts, found: list[Mention]) -> bool:
        """Whether the field's numbers are those of its first heading, not of a longer string."""
        if self._context.authority:
            return True
        codes = "".join(code for code, _ in parts)
        if self._context.unimarc and "t" not in codes:
            # Each $3 stands before the part that it identifies.
            return codes.startswith("0") and (codes.count("0") > 1 or not _DIVISIONS & set(codes))
        if self._kind in ("place", "hierarchy") and len(found) == 1:
            return not {"v", "x", "y"} & set(codes)
        return not {"t", "k", *_DIVISIONS} & set(codes)

    def _identifiers(self, parts: Parts) -> tuple[tuple[str, ...], str, list[Note]]:
        """The field's identifiers, the one that may give a key, and notes on unusable ones."""
        keying, others, notes = [], [], []
        for code, value in parts:
            if code > "9":
                if code in _DIVISIONS and self._context.unimarc:
                    break
            elif code in "01" or self._is_own_number(code, value):
                if found := self._identifier(code, value):
                    # nasc writes $1 into exports, and loading them again must keep the keys.
                    (others if code == "1" else keying).append(found)
                elif value.strip():
                    detail = f"{self._tag} has {value.strip()!r}, which is no authority number or address"
                    notes.append(Note("invalid-identifier", detail, repaired=False))
        if not keying and not others:
            return (), "", notes
        if self._context.unimarc and sum(code == "0" for code, _ in parts) > 1:
            keying = keying[:1]
        return numbers.ranked(keying + others), numbers.best(keying), notes

    def _is_own_number(self, code: str, value: str) -> bool:
        """Koha's $9 and the Czech $7; other systems use these codes for other things."""
        if code == "9":
            return value.isascii() and value.isdigit() and value.strip("0") != ""
        return code == "7" and not self._context.unimarc and bool(_CZECH_NUMBER.fullmatch(value))

    def _identifier(self, code: str, value: str) -> str | None:
        if code == "1" and self._context.unimarc:
            value = value.replace("ISNI", "(isni)")
        return numbers.identifier(value, self._context.source)

    def _roles(self, parts: Parts) -> tuple[str, ...]:
        relators = self._context.relators
        coded, written = [], []
        for code, value in parts:
            if code == "4":
                coded.append(relators.get(value.strip(" .,").rpartition("/")[2].lower(), ""))
            elif code == self._relator_term:
                for word in _ROLE_SEPARATOR.split(trimmed(value).lower().strip("()[]")):
                    written.append(relators.get(word.rstrip("."), word))
        # A code says the same as the term beside it, in a language that the portal can translate.
        roles = coded if coded and all(coded) and len(coded) >= len(written) else written + coded
        return tuple(dict.fromkeys(filter(None, roles)))

    def _person(self, parts: Parts) -> Heading | None:
        return _person(parts, self._context.unimarc)

    def _organisation(self, parts: Parts) -> Heading | None:
        return headings.organisation(label) if (label := _body(parts)) else None

    def _topic(self, parts: Parts) -> Heading | None:
        return headings.topic(label) if (label := _term(parts)) else None

    def _work(self, parts: Parts) -> Heading | None:
        return headings.work(title) if (title := _term(parts)) else None

    def _place(self, parts: Parts) -> Heading | None:
        return headings.place(label) if (label := _term(parts)) else None

    def _hierarchy(self, parts: Parts) -> Heading | None:
        names = [name for _, value in parts if has_word(name := term(value))]
        return headings.place(names[-1], tuple(names[:-1])) if names else None

    def _place_note(self, parts: Parts) -> Heading | None:
        text = trimmed(" ".join(value for _, value in parts))
        return headings.place_note(text) if has_word(text) else None


KINDS = ("person", "organisation", "meeting", "topic", "work", "place", "hierarchy", "place-note")
