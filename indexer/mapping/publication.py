"""Finishing a publication's document from the values that its rules found."""

import re
from functools import cache, lru_cache

from core.dates import LATEST_YEAR, Calendar, Interval, parse_date
from core.marc import Note, Record
from core.model import Document
from core.vocabulary import vocabulary
from indexer.mapping import formats
from indexer.mapping.mentions import Mention
from indexer.mapping.plan import Found
from indexer.marc import BadRecord

UNTITLED = "[Untitled]"
_LABEL_LENGTH = 120
_STAND_INS = ("uniformTitle", "otherTitles", "series", "contents", "description", "note", "imprint")
_CODED_YEAR = re.compile(r"\d{4}|\d{3}[u ?.x-]|\d\d[u ?.x-]{2}", re.ASCII)
_LUNAR_LANGUAGES = frozenset(("ara", "ota", "urd"))
_SOLAR_LANGUAGES = frozenset(("per", "pus"))
# The types of date whose second year ends a run or a range of doubt; those still open; those in doubt.
_RANGES = {"marc21": "cdikmqu", "unimarc": "abcfgl"}
_OPEN = {"marc21": "cu", "unimarc": "ac"}
_DOUBTFUL = {"marc21": "q", "unimarc": "f"}


@cache
def _single_keys() -> frozenset[str]:
    terms = vocabulary().terms
    return frozenset(key for key in terms if terms[key].shape in ("text", "node")) | {"codedDate"}


def _shaped(found: Found) -> Document:
    single = _single_keys()
    return {
        key: values[0] if key in single else values if len(values) == 1 else _distinct(values)
        for key, values in found.items()
        if values
    }


def _distinct(values: list[str] | list[Document]) -> list[str] | list[Document]:
    if isinstance(values[0], str):
        return list(dict.fromkeys(values))
    return list({node["@id"]: node for node in values}.values())


def publication(
    record: Record, scheme: str, found: Found, original: Found, mentions: list[Mention], notes: list[Note]
) -> Document:
    """The document of a bibliographic record. What is left out is added to `notes`."""
    if len(titles := found.get("title", ())) > 1:
        found["otherTitles"] += [title for title in titles if title != titles[0]]
    document = _shaped(found)
    if original:
        other = _shaped(original)
        document = other | document
        if other := {key: value for key, value in other.items() if value != document[key]}:
            document["original"] = other
    if "host" in document:
        document["host"] = [{"label": label} for label in document["host"]]
    if "title" not in document:
        document["title"] = _stand_in(document, mentions)
        notes.append(Note("missing-title", f"no title; it is shown as {document['title']}"))
    document["label"] = document["title"]

    first = dict(reversed(record.fields))
    detect = formats.marc21_formats if scheme == "marc21" else formats.unimarc_formats
    codes = detect(record, first)
    if "format" in document:
        codes = _with_own_formats(codes, document["format"], notes)
    document["format"] = codes
    document["@type"] = ["BibliographicResource", "Manifestation", formats.classes()[codes[0]]]
    _add_dates(document, scheme, notes)
    if scheme == "marc21" and len(first.get("008", "").rstrip()) in range(1, 11):
        notes.append(Note("short-008", "008 is too short to give a date or language", repaired=False))
    return document


def _stand_in(document: Document, mentions: list[Mention]) -> str:
    """A label in square brackets, as cataloguers write a supplied title."""
    for key in _STAND_INS:
        if value := document.get(key):
            text = value if isinstance(value, str) else value[0]
            return f"[{text[:_LABEL_LENGTH].strip('[] ')}{'…' if len(text) > _LABEL_LENGTH else ''}]"
    if mentions:
        return f"{UNTITLED} {mentions[0].heading.label[:_LABEL_LENGTH]}"
    if document.keys() - {"codedDate", "country", "language", "otherIdentifiers"}:
        return UNTITLED
    raise BadRecord("it has no title, and nothing else that describes a publication")


def _with_own_formats(detected: list[str], own: list[str], notes: list[Note]) -> list[str]:
    """A library's rules for `format` outrank what the codes say."""
    known = formats.classes()
    notes += [
        Note("unknown-format", f"{code!r} is not in formats.toml", repaired=False)
        for code in own
        if code not in known
    ]
    codes = [code for code in own + detected if code in known]
    chief = next(code for code in codes if code not in formats.CARRIERS)
    return [chief, *(code for code in formats.CARRIERS if code in codes)]


def _add_dates(document: Document, scheme: str, notes: list[Note]) -> None:
    coded, written = document.pop("codedDate", ""), document.get("issued", "")
    calendar: Calendar = "gregorian"
    # A manuscript in Arabic may really be of the Gregorian year 1300; a printed book is not.
    if document["format"][0] not in ("manuscript", "archive", "object", "image"):
        language = document.get("language", ("",))[0]
        if language in _SOLAR_LANGUAGES or document.get("country") in ("ir", "af"):
            calendar = "lunar" if language == "ara" and document.get("country") != "ir" else "solar"
        elif language in _LUNAR_LANGUAGES:
            calendar = "lunar"
        elif not written.isascii() and re.search("[۰-۹]", written):
            calendar = "solar"
    span = _interval(coded, written, scheme, calendar)
    if not written and coded[:1] != "b" and _CODED_YEAR.fullmatch(coded[1:5]) and coded[1:5] != "0000":
        written = document["issued"] = coded[1:5].strip()
    if span is None:
        if (year := re.search(r"\b\d{4}\b", written)) and int(year[0]) > LATEST_YEAR and year[0] != "9999":
            notes.append(Note("impossible-date", f"{written!r} gives no possible year", repaired=False))
        return
    document["year"] = span.earliest
    if span.latest != span.earliest:
        document["earliestYear"] = span.earliest
        if span.latest is not None:
            document["latestYear"] = span.latest
    if span.approximate:
        document["approximate"] = True


@lru_cache(maxsize=20_000)
def _interval(coded: str, written: str, scheme: str, calendar: Calendar) -> Interval | None:
    """The coded date, unless the written one is more exact or the only one that is Gregorian."""
    text = parse_date(written, calendar) if written else None
    type_, first, second = coded[:1], coded[1:5], coded[5:9]
    start = _coded_year(first, calendar)
    if start is None or (type_ == "b" and scheme == "marc21"):
        return text
    # `[195-]` beside `19uu`, or the cataloguer's conversion beside a coded Hijri year.
    exacter = text is not None and start.approximate and (first.isdigit() or _covers(start, text.earliest))
    if type_ and type_ in _RANGES[scheme]:
        earliest = text.earliest if text and exacter else start.earliest
        end = _coded_year(second, calendar)
        still_going = second == "9999" or type_ in _OPEN[scheme]
        latest = end.latest if end else None if still_going else start.latest
        doubtful = type_ == _DOUBTFUL[scheme] or (text.approximate if text and exacter else start.approximate)
        return Interval(earliest, latest and max(latest, earliest), doubtful or _is_doubted(text, written))
    if text and (exacter or (text.earliest == start.earliest and parse_date(written) == text)):
        return text
    return start._replace(approximate=start.approximate or _is_doubted(text, written))


def _covers(span: Interval, year: int) -> bool:
    return span.earliest <= year <= (span.latest or LATEST_YEAR)


def _is_doubted(text: Interval | None, written: str) -> bool:
    """Whether the wording itself is uncertain, not just our conversion of it."""
    return text is not None and text.approximate and parse_date(written) == text


def _coded_year(digits: str, calendar: Calendar) -> Interval | None:
    return parse_date(digits.replace(" ", "u"), calendar) if _CODED_YEAR.fullmatch(digits) else None
