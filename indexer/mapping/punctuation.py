"""Taking ISBD punctuation, non-sort marks and direction marks out of values."""

import re
import unicodedata
from functools import lru_cache

CACHED_TERMS = 10_000
_NAME_ABBREVIATIONS = frozenset(
    "assn assoc bart bros cie co corp dept dr esq etc govt inc jr jun ltd mme mr mrs prof rev sr univ".split()
)
_ABBREVIATIONS = _NAME_ABBREVIATIONS | frozenset(
    """ala ariz ark aufl augm ausg bd ca calif cent col colo comp conn corr del diagrs ed eds éd enl erw
    facsim facsims fig figs fla ft ga hrsg ill illus impr in ind introd kan ky md mich min minn mt neb nev
    no nos nr okla ont pa pbk pl pp pseud pt pts pub publ repr sd sec ser st str suppl tenn tex tr trans va
    verl vol vols vt wis wyo al div bur inst soc natl intl""".split()
)
_TRAILING = " ,:;/=+،؛"
_MARKS = re.compile("[\x88\x89\x98\x9c\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]+")
_BRACKETED = re.compile("<<([^<>]*)>>")
_NON_SORT = re.compile("[\u200e\u200f\u202a-\u202e]*(?:[\x88\x98][^\x89\x9c]*[\x89\x9c]|<<[^<>]*>>)")
_DOTTED = re.compile(r"(?:^|[\W\d])[^\W\d]{1,2}\.-?[^\W\d]{1,2}$")
_ATTACHED_ARTICLES = ("ال", "ה")
# Romanisation marks and the tatweel are letters to Unicode, but fold to nothing.
_WORD = re.compile(r"[^\W_\u02b9-\u02bf\u0640]")
has_word = _WORD.search


def unmarked(text: str) -> str:
    """`text` in NFC, without non-sort or direction marks, and with single spaces."""
    if "<<" in text:
        text = _BRACKETED.sub(r"\1", text)
    if not text.isprintable() or "  " in text:
        text = " ".join(_MARKS.sub("", text).split())
    return text.strip() if text.isascii() else unicodedata.normalize("NFC", text.strip())


def trimmed(text: str) -> str:
    """A transcribed value without its closing punctuation; an initial or abbreviation keeps its stop."""
    text = unmarked(text).rstrip(_TRAILING)
    if text[-1:] != ".":
        return text.removesuffix(" --").rstrip(_TRAILING) if text[-2:] == "--" else text
    word = text[text.rfind(" ") + 1 : -1]
    if len(word) == 1:
        keep = word.isalpha() and (word not in "IVX" or text[-4:-2] == ". ")
    elif "." in word:
        keep = word[-2:] == ".." or bool(_DOTTED.search(word))
    else:
        keep = word.lstrip("[(").lower() in _ABBREVIATIONS
    return text if keep else text.rstrip(_TRAILING + ".")


@lru_cache(maxsize=CACHED_TERMS)
def term(text: str) -> str:
    """Part of a heading, which ends alike whatever punctuation the record closed it with."""
    text = unmarked(text).rstrip(_TRAILING + ".")
    word = text[text.rfind(" ") + 1 :]
    if word.lower() in _NAME_ABBREVIATIONS or ("." in word and _DOTTED.search(word)):
        return text + "."
    return text


def personal_name(text: str) -> str:
    """Like `term`, and a final initial has its stop."""
    text = term(text)
    return text + "." if text[-1:].isupper() and text[-2:-1] in (" ", "-") and "," in text else text


def balanced(text: str) -> str:
    """Close or open a square bracket whose other half lay in another subfield."""
    opened = text.count("[") - text.count("]")
    return text + "]" if opened > 0 else "[" + text if opened < 0 else text


def after_non_sort(text: str) -> str | None:
    """What follows a leading stretch between non-sort marks, if there is one."""
    match = _NON_SORT.match(text)
    return text[match.end() :] if match else None


def after_non_filing(text: str, count: int) -> str | None:
    """What follows `count` non-filing characters; None if that would cut a word or leave nothing."""
    # Cataloguers count an accent as a character, as MARC-8 did; systems often do not.
    for spelling in (text, unicodedata.normalize("NFD", text)):
        skipped, rest = spelling[:count], spelling[count:]
        boundary = not (skipped[-1:].isalnum() and rest[:1].isalnum()) or skipped in _ATTACHED_ARTICLES
        if (boundary or skipped[-1:] in "ʻʼʾʿ") and has_word(rest):
            return rest
    return None
