"""The form in which a whole title or name is compared with a whole query."""

from collections.abc import Iterable
from zlib import crc32

from core.text.analysis import IRISH

KEPT = 24
"""A longer title keeps this many characters and a checksum, since long terms are slow to index."""
ARTICLES = frozenset(
    {"the", "a", "an", "na", "der", "die", "das", "ein", "eine", "le", "la", "les", "un", "une"}
    | {"el", "los", "las", "una", "il", "lo", "gli", "het", "een", "al"}
)


def whole(words: list[str]) -> str:
    text = " ".join(words)
    return text if len(text) <= KEPT + 8 else f"{text[:KEPT]}{crc32(text.encode()):x}"


def without_article(words: list[str]) -> list[str]:
    return words[1:] if len(words) > 1 and words[0] in ARTICLES else words


def wholes(lines: Iterable[str], keep_article: bool = False) -> list[str]:
    """Analysed lines as whole titles."""
    return [
        whole(words if keep_article else without_article(words))
        for line in lines
        if (words := line.split()) and line[0] != IRISH
    ]
