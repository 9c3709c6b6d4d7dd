"""A record's mentions of headings, each given once."""

from typing import NamedTuple

from core.headings import Heading
from indexer.mapping import headings, numbers


class Mention(NamedTuple):
    property: str
    heading: Heading
    roles: tuple[str, ...] = ()
    field: int = -1
    """The index in the record's fields of the one that it came from."""


def distinct(mentions: list[Mention]) -> list[Mention]:
    """The mentions in their order, with repeats merged. A creator is not also a contributor."""
    kept: dict[tuple[str, ...], Mention] = {}
    for mention in mentions:
        property_, heading, _, _ = mention
        slot: tuple[str, ...] = (
            "creator" if property_ == "contributor" else property_,
            heading.type,
            heading.form,
        )
        earlier = kept.setdefault(slot, mention)
        if earlier is mention or earlier[:3] == mention[:3]:
            continue
        if _namesakes(earlier.heading, heading):
            slot += heading.identifiers[:1]
            earlier = kept.get(slot, mention)
        kept[slot] = _merged(earlier, mention)
    return list(kept.values())


def _namesakes(one: Heading, other: Heading) -> bool:
    """Whether one authority file gives them different numbers."""
    if not (one.identifiers and other.identifiers) or set(one.identifiers) & set(other.identifiers):
        return False
    files = {numbers.file_of(identifier) for identifier in one.identifiers}
    return one.type != "topic" and any(numbers.file_of(found) in files for found in other.identifiers)


def _merged(earlier: Mention, later: Mention) -> Mention:
    one, other = earlier.heading, later.heading
    if (other.identifiers or other.originals) and one is not other:
        keyed = one if one.identifiers or not other.identifiers else other
        if numbers.best(other.identifiers) and not numbers.best(one.identifiers):
            keyed = other
        identifiers = numbers.ranked(one.identifiers + other.identifiers)
        one = headings.completed(
            keyed, identifiers, "", tuple(dict.fromkeys(one.originals + other.originals))
        )
    property_ = "creator" if later.property == "creator" else earlier.property
    return Mention(property_, one, tuple(dict.fromkeys(earlier.roles + later.roles)), earlier.field)
