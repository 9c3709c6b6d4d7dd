"""Checking a table's rules, and compiling them into steps for each tag."""

import difflib
from collections import defaultdict
from collections.abc import Callable, Collection
from functools import lru_cache, reduce
from pathlib import Path
from typing import Any

from core.errors import SettingsError
from core.marc import Note
from core.vocabulary import vocabulary
from indexer.mapping import access_points, nodes, transformations
from indexer.mapping.access_points import NOTHING, AccessPoint, Context, Reading
from indexer.mapping.punctuation import (
    after_non_filing,
    after_non_sort,
    has_word,
    personal_name,
    trimmed,
    unmarked,
)
from indexer.mapping.selectors import LEADER, Selector
from indexer.mapping.tables import Rule

Found = defaultdict[str, list[Any]]
"""The values of each key so far, with NOTES and ITEMS. A fallback rule's key ends in FALLBACK."""
Step = Callable[[str, Found], None]
HeadingStep = Callable[[str, str], Reading]

NOTES, ITEMS, FALLBACK = "#notes", "#items", "?"
CACHED_FIELDS = 10_000
"""For each rule that reads headings, in each process."""
_ITEM_KEYS = ("item.library", "item.location", "item.shelfMark", "item.note")
_HEADING_KEYS = {
    "bib": ("creator", "contributor", "subject", "genre", "spatial"),
    "authority": ("preferred", "variant", "equivalent", "related", "broader", "narrower"),
    "holdings": (),
}
_OTHER_KEYS = {
    "bib": ("codedDate", "host", *_ITEM_KEYS),
    "authority": (
        *("number", "sameAs", "note", "language", "born", "died", "dates"),
        *("birthPlace", "deathPlace", "occupation", "undifferentiated"),
    ),
    "holdings": ("holds", *_ITEM_KEYS),
}
_NODE_KEYS = {"online": "link", "bounds": "bounds"}
_MANNERS = ("each", "sentence", "raw", "filing", "subject", "sourced")
# Codes and numbers have no other script.
_ONE_SCRIPT = frozenset(
    ("sortTitle", "codedDate", "country", "format", "language", "originalLanguage", "isbn", "issn", "host")
) | {"otherIdentifiers", "classification"}


def _refuse_unknown(what: str, word: str, known: Collection[str]) -> None:
    if word not in known:
        near = difflib.get_close_matches(word, known, n=1)
        raise ValueError(f"unknown {what} {word!r}" + (f"; did you mean {near[0]}?" if near else ""))


def _text_keys(kind: str) -> list[str]:
    terms = vocabulary().terms
    published = vocabulary().types["bib"].terms[1:] if kind == "bib" else []
    return [key for key in published if terms[key].shape in ("text", "texts")] + list(_OTHER_KEYS[kind])


class Plan:
    """What to do with each tag of one kind of record."""

    def __init__(self, rules: list[Rule], kind: str, context: Context, data: Path | None) -> None:
        self.steps: dict[str, list[Step]] = {}
        self.original_steps: dict[str, list[Step]] = {}
        """Those of the steps that also read a field's twin in another script."""
        self.heading_steps: dict[str, list[HeadingStep]] = {}
        self.fallback_heading_steps: dict[str, dict[str, list[HeadingStep]]] = {}
        """By key, then by tag."""
        self._kind, self._context, self._data = kind, context, data
        self._text_keys = _text_keys(kind)
        self._item_steps: dict[str, list[Step]] = {}
        for rule in rules:
            try:
                self._add(rule)
            except ValueError as error:
                raise SettingsError(f"{rule.where}: {error}") from error
        for tag, steps in self._item_steps.items():
            self.steps.setdefault(tag, []).append(_item_step(steps))

    def _add(self, rule: Rule) -> None:
        heading_keys = _HEADING_KEYS[self._kind]
        node_keys = _NODE_KEYS if self._kind == "bib" else {}
        _refuse_unknown("key", rule.key, [*self._text_keys, *heading_keys, *node_keys])
        tag = rule.selector.tag
        if rule.key in heading_keys:
            steps = (
                self.fallback_heading_steps.setdefault(rule.key, {}) if rule.fallback else self.heading_steps
            )
            steps.setdefault(tag, []).append(self._heading_step(rule))
            return
        key = rule.key + FALLBACK if rule.fallback else rule.key
        step = _node_step(key, rule) if rule.key in node_keys else self._text_step(key, rule)
        if accepts := rule.selector.accepts():
            step = _only_if(accepts, step)
        (self._item_steps if rule.key in _ITEM_KEYS else self.steps).setdefault(tag, []).append(step)
        if self._kind == "bib" and rule.key not in (*_ONE_SCRIPT, *node_keys, *_ITEM_KEYS):
            self.original_steps.setdefault(tag, []).append(step)

    def _heading_step(self, rule: Rule) -> HeadingStep:
        selector = rule.selector
        if len(rule.transformations) != 1 or not selector.codes or selector.positions:
            kinds = ", ".join(access_points.KINDS)
            raise ValueError(f"{rule.key} takes subfields, and after -> one of: {kinds}")
        kind = rule.transformations[0]
        _refuse_unknown("kind of heading", kind, access_points.KINDS)
        if self._kind == "bib" and kind not in _KINDS_FOR[rule.key]:
            raise ValueError(f"{rule.key} takes one of: {', '.join(_KINDS_FOR[rule.key])}")
        read = AccessPoint(rule.key, kind, selector.tag, selector.codes, self._context).read
        if accepts := selector.accepts():
            return lru_cache(CACHED_FIELDS)(lambda text, twin: read(text, twin) if accepts(text) else NOTHING)
        return lru_cache(CACHED_FIELDS)(read)

    def _text_step(self, key: str, rule: Rule) -> Step:
        for word in rule.transformations:
            _refuse_unknown("transformation", word.partition(":")[0], (*_MANNERS, *transformations.NAMES))
        manners = {word for word in rule.transformations if word in _MANNERS}
        changes = [word for word in rule.transformations if word not in manners]
        if unknown := [word for word in changes if word.partition(":")[0] in _MANNERS]:
            raise ValueError(f"{unknown[0].partition(':')[0]} takes no argument")
        selector = rule.selector
        if "filing" in manners:
            return _filing_step(key, selector)
        tidy = str if "raw" in manners else unmarked if "sentence" in manners else trimmed
        if not changes and not manners - {"raw", "sentence"}:
            return _statement_step(key, selector.joined(), tidy)
        functions = [transformations.transformation(word, self._data) for word in changes]
        change = reduce(transformations.chained, functions) if functions else None
        return _values_step(key, _values(selector, manners), tidy, change)


_KINDS_FOR = {
    "creator": ("person", "organisation", "meeting"),
    "contributor": ("person", "organisation", "meeting"),
    "subject": ("person", "organisation", "meeting", "topic"),
    "genre": ("topic",),
    "spatial": ("place", "hierarchy", "place-note"),
}


def _values(selector: Selector, manners: set[str]) -> Callable[[str], list[str]]:
    each, joined = selector.each(), selector.joined()
    if "sourced" in manners:
        source = Selector(selector.tag, "**", {"2": " "}, None).joined()
        return lambda text: [f"({name}){value}" for value in each(text) if (name := source(text).strip())]
    if "subject" in manners:
        return lru_cache(CACHED_FIELDS)(
            lambda text: [" -- ".join(map(personal_name, joined(text).split(" -- ")))]
        )
    return each if "each" in manners else lambda text: [joined(text)]


def _only_if(accepts: Callable[[str], object], step: Step) -> Step:
    return lambda text, found: step(text, found) if accepts(text) else None


def _statement_step(key: str, joined: Callable[[str], str], tidy: Callable[[str], str]) -> Step:
    def step(text: str, found: Found) -> None:
        value = joined(text)
        if value and (value := tidy(value)) and (value[0] != "<" or has_word(value)):
            found[key].append(value)

    return step


def _values_step(
    key: str,
    values: Callable[[str], list[str]],
    tidy: Callable[[str], str],
    change: transformations.Transformation | None,
) -> Step:
    def step(text: str, found: Found) -> None:
        for value in values(text):
            if not value or not (value := tidy(value)) or value == "<>":
                continue
            for result in change(value) if change else (value,):
                if isinstance(result, Note):
                    found[NOTES].append(result)
                elif result:
                    found[key].append(result)

    return step


def _filing_step(key: str, selector: Selector) -> Step:
    """The title without its article: by non-sort marks, or else by MARC 21's second indicator."""
    joined = selector.joined()
    counted = selector.tag == "245"

    def step(text: str, found: Found) -> None:
        count = int(text[1]) if counted and "1" <= text[1:2] <= "9" else 0
        if not count and "<<" not in text and "\x98" not in text and "\x88" not in text:
            return
        title = joined(text)
        rest = after_non_sort(title) or (count and after_non_filing(unmarked(title), count))
        if rest and has_word(rest):
            found[key].append(trimmed(rest).lstrip("-'’ "))
        elif count and has_word(title):
            detail = f"{selector.tag} says to skip {count} characters of {trimmed(title)[:60]!r}"
            found[NOTES].append(Note("non-filing-ignored", detail))

    return step


def _node_step(key: str, rule: Rule) -> Step:
    name = _NODE_KEYS[rule.key]
    if rule.transformations != (name,) or not rule.selector.codes or rule.selector.tag == LEADER:
        raise ValueError(f"{rule.key} takes subfields, then -> {name}")
    read = nodes.READERS[name](rule.selector)

    def step(text: str, found: Found) -> None:
        for result in read(text):
            found[NOTES if isinstance(result, Note) else key].append(result)

    return step


def _item_step(steps: list[Step]) -> Step:
    """Each field is one copy."""

    def step(text: str, found: Found) -> None:
        parts: Found = defaultdict(list)
        for part in steps:
            part(text, parts)
        found[NOTES] += parts.pop(NOTES, [])
        item = {}
        for key in _ITEM_KEYS:
            if values := parts.get(key) or parts.get(key + FALLBACK):
                item[key.removeprefix("item.")] = (
                    list(dict.fromkeys(values)) if key == "item.note" else values[0]
                )
        if item:
            found[ITEMS].append(item)

    return step
