"""The form in which a whole title or name is compared with a whole query."""

from collections.abc import Iterable

from core.text.analysis import IRISH

_LONGEST = 120
ARTICLES = frozenset(
    {"the", "a", "an", "na", "der", "die", "das", "ein", "eine", "le", "la", "les", "un", "une"}
    | {"el", "los", "las", "una", "il", "lo", "gli", "het", "een", "al"}
)


def whole(words: list[str]) -> str:
    return " ".join(words)[:_LONGEST]


def without_article(words: list[str]) -> list[str]:
    return words[1:] if len(words) > 1 and words[0] in ARTICLES else words


def wholes(lines: Iterable[str], keep_article: bool = False) -> list[str]:
    """Analysed lines as whole titles."""
    return [
        " ".join(words if keep_article else without_article(words))[:_LONGEST]
        for line in lines
        if (words := line.split()) and line[0] != IRISH
    ]
