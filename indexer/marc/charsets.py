"""Deciding a record's encoding from its bytes, since what records declare is often wrong."""

import codecs
import re
from collections.abc import Callable
from unicodedata import normalize

from core.errors import InputError
from core.marc import Note, Record
from core.marcxml import is_unimarc
from indexer.marc import iso5426, marc8

Decoder = Callable[[bytes], str]

_LIBRARY_SETS: dict[str, Decoder] = {"MARC-8": marc8.decode, "ISO 5426": iso5426.decode}
_CODE_PAGES = {
    "windows-1250": "cze slo pol hun slv hrv scr rum",
    "windows-1251": "rus ukr bel bul mac srp scc",
    "windows-1253": "gre grc",
    "windows-1254": "tur",
    "windows-1255": "heb yid",
    "windows-1256": "ara per urd",
    "windows-1257": "est lav lit",
}
_CODE_PAGE_OF = {language: page for page, languages in _CODE_PAGES.items() for language in languages.split()}
_ASCII = bytes(range(0x80))
_ADVICE = "if the text is garbled, name the right encoding with --encoding"
# Signs of a code page read as a library set: an undefined byte, an accent on what is not a letter or
# that no language puts on its letter, a capital inside a word.
_IMPLAUSIBLE = re.compile(
    "\ufffd|(?<![^\\W\\d_])[\u0300-\u036f\ufe20-\ufe23]+|[\u0300-\u0303\u0306\u0308-\u030c\u0315\u0327\u0328]"
    "|(?<=[a-z])[ÆĐĲŁØŒÞƠƯ]"
)


def known_encoding(name: str) -> str:
    """The usual spelling of an encoding that a user names. Raises InputError if records cannot be in it."""
    for known in _LIBRARY_SETS:
        if re.sub(r"[\W_]", "", name).upper() == re.sub(r"\W", "", known):
            return known
    try:
        if b"245\x1fa".decode(name, "replace") == "245\x1fa" or codecs.lookup(name).name.startswith("utf"):
            return codecs.lookup(name).name
    except (LookupError, ValueError):
        pass
    raise InputError(f"{name!r} is not a known encoding; try marc-8, iso-5426, windows-1252 or the like")


def decode_fields(
    data: bytes, leader: str, tags: list[str], bodies: list[bytes], encoding: str | None, notes: list[Note]
) -> list[str]:
    """The text of each field of the record `data`. Valid UTF-8 is taken as such whatever was declared."""
    escapes = b"\x1b" in data and marc8.ESCAPE.search(data) is not None
    says_unicode = leader[9:10] == "a"
    try:
        texts = list(map(bytes.decode, bodies))
    except UnicodeDecodeError:
        pass
    else:
        if not escapes or not data.isascii():
            if not (
                says_unicode
                or data.isascii()
                or is_unimarc(Record(leader, list(zip(tags, texts, strict=True))))
            ):
                notes.append(Note("encoding-mismatch", "the leader says MARC-8, but the bytes are UTF-8"))
            return [_with_escapes_decoded(text, notes) for text in texts] if escapes else texts
    if encoding:
        return _reported(_all(bodies, _decoder(encoding)), encoding, notes)
    outline = Record(leader, [(tag, body.decode("latin-1")) for tag, body in zip(tags, bodies, strict=True)])
    unimarc = not escapes and is_unimarc(outline)
    mixed = not escapes and (_mostly_utf8(data) or (says_unicode and any(map(_mostly_utf8, bodies))))
    legacy = [body for body in bodies if not (mixed and _mostly_utf8(body))]
    name = "ISO 5426" if unimarc else "MARC-8"
    texts = _all(legacy, _LIBRARY_SETS[name])
    if not escapes and not _plausible(legacy, texts):
        name = _code_page(outline)
        texts = _all(legacy, _decoder(name))
        notes.append(Note("encoding-guessed", f"the encoding is unclear and was taken for {name}; {_ADVICE}"))
    elif says_unicode and not unimarc and not mixed:
        notes.append(Note("encoding-mismatch", f"the leader says UTF-8, but the bytes are MARC-8; {_ADVICE}"))
    if mixed:
        if not all(map(bytes.isascii, legacy)):
            notes.append(Note("encoding-mismatch", f"some fields are in UTF-8 and some in {name}"))
        others, name = iter(texts), "UTF-8"
        texts = [body.decode(errors="replace") if _mostly_utf8(body) else next(others) for body in bodies]
    return _reported(texts, name, notes)


def decode_markup(data: bytes, separator: bytes, encoding: str | None, notes: list[Note]) -> str:
    """The text of an XML or JSON record. No accent is moved across the separator of its syntax."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        parts = data.split(separator)
        texts = decode_fields(data, "a".rjust(10), [""] * len(parts), parts, encoding, notes)
        return separator.decode().join(texts)


def _decoder(encoding: str) -> Decoder:
    name = known_encoding(encoding)
    # UTF-16 and UTF-32 were turned into UTF-8 when the file was opened.
    codec = "utf-8" if name.startswith("utf") else name
    return _LIBRARY_SETS.get(name) or (lambda body: body.decode(codec, "replace"))


def _all(bodies: list[bytes], decode: Decoder) -> list[str]:
    return [body.decode() if body.isascii() and b"\x1b" not in body else decode(body) for body in bodies]


def _with_escapes_decoded(text: str, notes: list[Note]) -> str:
    """A UTF-8 field in which a conversion has left MARC-8 escapes."""
    if "\x1b" not in text:
        return text
    notes.append(Note("encoding-mismatch", "MARC-8 escapes were left in UTF-8 text"))
    return re.sub("\x1b[\0-\x7f]+", lambda found: marc8.decode(found[0].encode()), text)


def _mostly_utf8(data: bytes) -> bool:
    """Whether more of the bytes beyond ASCII are valid UTF-8 than are not."""
    if data.isascii():
        return False
    invalid = len(data) - len(data.decode(errors="ignore").encode())
    return 2 * invalid < len(data.translate(None, _ASCII))


def _plausible(bodies: list[bytes], texts: list[str]) -> bool:
    beyond_ascii = len(b"".join(bodies).translate(None, _ASCII))
    text = normalize("NFC", " ".join([text for text in texts if not text.isascii()]))
    return 3 * sum(map(len, _IMPLAUSIBLE.findall(text))) <= beyond_ascii


def _code_page(record: Record) -> str:
    """The Windows code page that is usual for the record's language."""
    coded = re.findall("\x1fa([a-z]{3})", "".join(record.all("041") + record.all("101")))
    languages = [(record.first("008") or "")[35:38], *coded[:1]]
    return next((_CODE_PAGE_OF[code] for code in languages if code in _CODE_PAGE_OF), "windows-1252")


def _reported(texts: list[str], name: str, notes: list[Note]) -> list[str]:
    if count := "".join(texts).count("\ufffd"):
        detail = f"{count} characters are not valid {name} and are shown as \ufffd; {_ADVICE}"
        notes.append(Note("undecodable-bytes", detail, False))
    return texts
