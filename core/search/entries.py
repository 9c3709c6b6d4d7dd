"""Documents as index entries: the same flat JSON for both engines. Pure, and on the indexer's hot path."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import lru_cache
from hashlib import blake2b
from math import log2
from typing import Any, Final

import msgspec

from core.marc import Record
from core.model import RESOURCE, Document, key_of
from core.search import limits
from core.search.engine import Entry
from core.search.geo import point_term
from core.search.names import Name, preferred_names, variant_names, variant_titles
from core.search.stored import packed
from core.settings import Settings
from core.text import unspaced
from core.text.analysis import lines
from core.text.titles import wholes, without_article

FORMAT: Final = "2"
"""Changes whenever entries must be rebuilt."""

DELETED: Final = "deleted"
"""The `type` of a deleted record."""
VARIANT: Final = "~"
"""Marks a variant title or name in the field `exact`."""
FIRST: Final = "^"
"""Marks the start of a whole title or name in the field `starts`."""
SHORT: Final = 2
"""The field `starts` holds prefixes up to this long, which would take too long to expand."""

Fields = dict[str, Any]
_encode = msgspec.json.Encoder().encode
_START = len(RESOURCE)
_TIE_BITS, _MOST_RECORDS, _SORT_BYTES = 46, 2**16 - 1, 48
_NOTES = ("note", "contents", "description", "coverage", "publicationPlace", "scale", "edition", "issued")
_NUMBERS = ("isbn", "issn", "otherIdentifiers", "classification")
_REFERENCES = (
    *("broader", "narrower", "related", "within", "birthPlace", "deathPlace", "influencedBy", "influenced"),
    *("occupation", "movement", "genre", "bornHere"),
)


class Entries:
    def __init__(self, settings: Settings | None = None) -> None:
        """Entries are alike whatever the settings, so that they suit either engine."""

    def live(
        self,
        key: str,
        document: Document,
        aliases: Sequence[str] = (),
        within: Sequence[str] = (),
        points: Sequence[tuple[float, float]] = (),
        records: int = 0,
        marc: Record | None = None,
        author_aliases: Sequence[str] = (),
    ) -> Entry:
        """The entry of a thing that can be found.

        `aliases` and `author_aliases` are the other names of its subjects and of its authors, `within` the
        keys of the places that contain its places, and `points` their latitudes and longitudes.
        """
        type_ = key[: key.index("/")]
        fields: Fields = {
            "key": key,
            "type": type_,
            "body": packed(key, "live", document, records, None, marc),
        }
        tie = int.from_bytes(blake2b(key.encode(), digest_size=8).digest()) >> 64 - _TIE_BITS
        if type_ == "bib":
            filed, standing = _publication(fields, document, aliases, author_aliases)
            _record(fields, document, tie)
        elif type_ == "work":
            filed, standing = _work(fields, document, [*aliases, *author_aliases])
        elif type_ == "item":
            filed, standing = _copy(fields, document)
        else:
            filed, standing = _entity(fields, document, type_)
        if within:
            fields["place"] = list(dict.fromkeys([*fields.get("place", ()), *within]))
        if points or "latitude" in document or "bounds" in document:
            fields["point"] = _points(document, points)
        if records:
            fields["records"] = records
            standing += log2(1 + records) * (0.02 if type_ == "bib" else 0.25)
        _orders(fields, filed, document.get("year", document.get("birthYear")), records, tie)
        # Both engines multiply a score by log(2 + weight). The last term parts equals in a fixed order.
        fields["weight"] = round(2 ** (standing + (tie & 0xFFFF) * 3e-8) - 2, 7)
        return key, _encode(fields)

    def deleted(self, key: str, document: Document) -> Entry:
        fields: Fields = {
            "key": key,
            "type": DELETED,
            "body": packed(key, "deleted", document),
            "weight": 0.0,
        }
        tie = int.from_bytes(blake2b(key.encode(), digest_size=8).digest()) >> 64 - _TIE_BITS
        _record(fields, document, tie)
        _orders(fields, "", None, 0, tie)
        return key, _encode(fields)

    def merged(self, key: str, into: str) -> Entry:
        return key, _encode({"key": key, "type": "merged", "body": packed(key, "merged", {}, 0, into)})


def _publication(
    fields: Fields, document: Document, aliases: Sequence[str], author_aliases: Sequence[str]
) -> tuple[str, float]:
    """Fill in a bib's fields; give the text under which it files, and its standing among equal hits."""
    get = document.get
    filed = _titles(fields, document)
    agents = [*get("creator", ()), *get("contributor", ())]
    subjects, places = [*get("subject", ()), *get("genre", ())], get("spatial", ())
    headings = "\n".join(get("subjectHeading", ()))
    texts = {
        "by": [agent.get("label", "") for agent in agents],
        "subject": [
            label for node in (*subjects, *places) if (label := node.get("label", "")) not in headings
        ],
        "by_alias": _other_names(agents, author_aliases),
        "alias": _other_names([*subjects, *places], aliases),
        "series": [],
        "publisher": [],
        "notes": [host.get("label", "") for host in get("host", ())],
        "numbers": [issn.replace("-", "") for issn in get("issn", ())],
    }
    _describe(texts, document)
    if "original" in document:
        _describe(texts, document["original"])
    if "year" in document and str(document["year"]) not in get("issued", ""):
        texts["notes"].append(str(document["year"]))
    if "record" in document:
        texts["numbers"].append(document["record"].get("identifier", ""))
    items = get("items", ())
    texts["numbers"] += [item["shelfMark"] for item in items if "shelfMark" in item]
    for name, values in texts.items():
        if values:
            fields[name] = lines(values)

    keys = _keys(subjects)
    place_keys = _keys(places)
    exact = {
        "format": get("format"),
        "language": get("language"),
        "author": _keys(agents),
        "topic": [key for key in keys if key.startswith("topic/")],
        "about": [key for key in keys if not key.startswith("topic/")],
        "place": place_keys,
        "mentions": place_keys + _keys(items) if items else place_keys,
    }
    fields.update({name: values for name, values in exact.items() if values})
    # Short titles come first among equal hits, then works with several editions, then new books.
    standing = 1 + 1 / (4 + filed.count(" ")) + min(max(get("year", 0) - 1800, 0), 250) * 1e-4
    if "work" in document and (work := _keys([document["work"]])):
        fields["work"] = work[0]
        fields["group"] = _group(work[0])
        return filed, standing + 0.1
    fields["group"] = _group(fields["key"])
    return filed, standing


def _group(key: str) -> int:
    return int.from_bytes(blake2b(key.encode(), digest_size=7).digest())


def _describe(texts: dict[str, list[str]], document: Document) -> None:
    for term, value in document.items():
        if term not in _DESCRIBED:
            continue
        if type(value) is str:
            texts[_DESCRIBED[term]].append(value)
        else:
            texts[_DESCRIBED[term]] += value


_DESCRIBED = {
    "responsibility": "by",
    "subjectHeading": "subject",
    "series": "series",
    "publisher": "publisher",
    **dict.fromkeys(_NOTES, "notes"),
    **dict.fromkeys(_NUMBERS, "numbers"),
}


def _other_names(nodes: list[Document], aliases: Sequence[str]) -> list[str]:
    names = [
        name
        for node in nodes
        if "names" in node
        for name in node["names"].values()
        if name != node.get("label")
    ]
    return list(dict.fromkeys([*names, *aliases])) if names or aliases else names


def _titles(fields: Fields, document: Document) -> str:
    irish = "gle" in document.get("language", ())
    title = document.get("title") or document.get("label", "")
    proper, filing = document.get("titleProper", title), document.get("sortTitle", title)
    own, shorter, variants = [title], [proper] if proper != title else [], variant_titles(document)
    if filing != title:
        article = len(title) - len(filing) if title.endswith(filing) else 0
        shorter = [filing, proper[article:]]
    if original := document.get("original"):
        own += [original["title"]] if "title" in original else []
        shorter += [original["titleProper"]] if "titleProper" in original else []
        variants += variant_titles(original)
    analysed = lines(own, irish, True)
    short = lines(shorter, irish, True) if shorter else []
    exact = list(dict.fromkeys(wholes(analysed + short)))
    fields["starts"] = _starts(analysed, exact)
    filed = " ".join((short if filing != title else analysed)[0].split())
    if variants:
        others = lines(variants, irish, True)
        analysed += others
        exact += [VARIANT + text for text in wholes(others)]
    fields["title"], fields["exact"] = analysed, exact
    return filed


def _starts(analysed: list[str], exact: list[str]) -> str:
    pairs = [word[:SHORT] for word in " ".join(analysed).split()]
    return " ".join(dict.fromkeys(pairs + [FIRST + text[:SHORT] for text in exact]))


def _work(fields: Fields, document: Document, aliases: list[str]) -> tuple[str, float]:
    others = [name for name, _ in variant_names(document)]
    filed = _titles(fields, {**document, "otherTitles": others})
    creators = document.get("creator", [])
    fields["by"] = lines([creator.get("label", "") for creator in creators])
    fields["by_alias"] = lines(_other_names(creators, aliases))
    fields["author"] = _keys(creators)
    spoken = [code for part in document.get("expressions", ()) for code in part.get("language", ())]
    fields["language"] = sorted(set(spoken))
    filed = " ".join(without_article(filed.split()))
    fields["initial"] = _initial(filed)
    return filed, 1


def _copy(fields: Fields, document: Document) -> tuple[str, float]:
    fields["name"] = names = lines([document.get("label", "")])
    if "itemOf" in document:
        fields["mentions"] = _keys([document["itemOf"]])
    return " ".join(names[0].split()), 1


def _entity(fields: Fields, document: Document, type_: str) -> tuple[str, float]:
    person = type_ == "person"
    label = document.get("label", "")
    analysed = _analysed([(label, None), *preferred_names(document)])
    exact = wholes(analysed, keep_article=person)
    words = analysed[0].split()
    filed = " ".join(words if person else without_article(words))
    if variants := variant_names(document):
        others = _analysed(variants)
        analysed += others
        fields["exact"] = exact + [VARIANT + text for text in wholes(others, keep_article=person)]
    else:
        fields["exact"] = exact
    fields["name"], fields["starts"], fields["initial"] = analysed, _starts(analysed, exact), _initial(filed)
    if referring := document.keys() & _REFERENCES:
        fields["mentions"] = _keys([node for term in sorted(referring) for node in document[term]])
    standing = 1 + 1 / (4 + filed.count(" "))
    if person and "birthPlace" in document:
        fields["place"] = _keys(document["birthPlace"])
    elif type_ == "place":
        within, categories = document.get("within", []), document.get("category", [])
        fields["place"], fields["parent"] = _keys(within), _keys(document.get("parents", ()))
        fields["category"] = [category["label"] for category in categories if "label" in category]
        around = [*within, *categories]
        fields["notes"] = lines([*(node.get("label", "") for node in around), *_other_names(around, ())])
        # A county comes before a townland of its name, whether or not either has records.
        standing += 2 / (1 + len(within)) if within or categories else 0
    return filed, standing


def _analysed(names: list[Name]) -> list[str]:
    found = lines(dict.fromkeys([name for name, _ in names]), phrases=True)
    if irish := [name for name, language in names if language == "ga"]:
        found = list(dict.fromkeys(found + lines(irish, True, True)))
    return found


def _initial(filed: str) -> str:
    first = filed[:1]
    return first.upper() if first.isalpha() and not unspaced.CHARACTER.match(first) else "#"


def _keys(nodes: Iterable[Document]) -> list[str]:
    """The distinct keys of those nodes that are in the catalogue."""
    found = {}
    for node in nodes:
        if (address := node.get("@id", "")).startswith(RESOURCE):
            found[key_of(address) or "" if "%" in address else address[_START:]] = None
    return list(found)


def _points(document: Document, points: Sequence[tuple[float, float]]) -> list[str]:
    found = list(points)
    if "latitude" in document and "longitude" in document:
        found.append((document["latitude"], document["longitude"]))
    if len(box := document.get("bounds", {})) >= 4:
        width = (box["east"] - box["west"]) % 360
        found.append(((box["south"] + box["north"]) / 2, (box["west"] + width / 2 + 180) % 360 - 180))
    return sorted({point_term(*point) for point in found if abs(point[0]) <= 90 and abs(point[1]) <= 180})


def _record(fields: Fields, document: Document, tie: int) -> None:
    record = document.get("record", {})
    if "dataSource" in record:
        fields["source"] = record["dataSource"]
    fields["modified"] = seconds = _seconds(record["modified"]) if "modified" in record else 0
    fields["by_modified"] = f"{seconds:09x}{tie:012x}"


@lru_cache(maxsize=1024)
def _seconds(moment: str) -> int:
    return max(0, int(datetime.fromisoformat(moment).timestamp()))


def _orders(fields: Fields, filed: str, year: int | None, records: int, tie: int) -> None:
    """The sort columns. Each ends in a hash of the key, so that no two things tie; the undated come last."""
    if year is None or abs(year) > limits.YEAR:
        fields["by_newest"] = fields["by_oldest"] = 2 * limits.YEAR + 1 << _TIE_BITS | tie
    else:
        fields["year"] = year
        fields["by_newest"] = limits.YEAR - year << _TIE_BITS | tie
        fields["by_oldest"] = limits.YEAR + year << _TIE_BITS | tie
    fields["by_records"] = _MOST_RECORDS - min(records, _MOST_RECORDS) << _TIE_BITS | tie
    fields["by_title"] = f"{filed.encode()[:_SORT_BYTES].hex() or 'ff'}00{tie:012x}"
