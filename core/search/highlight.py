"""Where a query's words stand in a text as it is displayed."""

import re
from collections.abc import Iterable

from core.search import limits
from core.search.request import Text
from core.text import irish, unspaced
from core.text.analysis import IRISH, spellings
from core.text.query import parse

Span = tuple[int, int]

# Marks and joiners are not \w, yet lie inside words. Devanagari and its kin follow Arabic here.
_INSIDE = (
    "\u0300-\u036f\u0591-\u05bd\u0610-\u061a\u064b-\u065f\u0670"
    "\u0900-\u0963\u0981-\u0dff\u200c\u200d\ufe20-\ufe2f"
)
_UNSPACED = unspaced.CHARACTER.pattern
_WORD = re.compile(rf"{_UNSPACED}|(?:(?!{_UNSPACED})[\w{_INSIDE}]|(?<=\w)['’](?=\w))+")


class Highlighter:
    def __init__(self, texts: Iterable[Text]) -> None:
        queries = [parse(text.text, limits.QUERY_WORDS) for text in texts]
        words = [word for query in queries for group in query.wanted for word in group]
        self._runs = sorted({run for word in words for reading in word for run in reading})

    def spans(self, text: str, in_irish: bool = False) -> list[Span]:
        """The (start, end) of each match, in order and apart; neighbours are joined."""
        if not self._runs:
            return []
        words = list(_WORD.finditer(text))
        forms = [_forms(word[0], in_irish) for word in words]
        found = [
            (words[start].start(), words[start + len(run) - 1].end())
            for run in self._runs
            for start in range(len(words) - len(run) + 1)
            if run[0] in forms[start] and all(token in forms[start + n] for n, token in enumerate(run))
        ]
        joined: list[Span] = []
        for start, end in sorted(found):
            if joined and not text[joined[-1][1] : start].strip():
                joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
            else:
                joined.append((start, end))
        return joined


def _forms(word: str, in_irish: bool) -> set[str]:
    found = " ".join(spellings(word)).split()
    if in_irish or irish.looks_irish(word):
        radicals = spellings(word, True)[1].split()
        found += [*radicals, *(IRISH + token for token in radicals)]
    return set(found)
