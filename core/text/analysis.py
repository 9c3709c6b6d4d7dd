"""Text as the engines index it: lines of tokens, which they only split at spaces.

A value gives its plain fold and, where that differs, a second line in its looser spelling.
"""

import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from core.text import irish, unspaced
from core.text.fold import fold
from core.text.variants import loosened, with_affixes_attached

IRISH = "·"
"""Marks the radical of a word in Irish text, so that a typed `chat` can try `cat` there and nowhere else."""

_LONGEST_COPY = 200
"""A longer value, such as a note, repeats only the words that have a second spelling."""


def _table(change: dict[str, str], otherwise: str) -> bytes:
    return bytes(ord(change.get(chr(code), otherwise)) if code < 128 else code for code in range(256))


_SMALL = "abcdefghijklmnopqrstuvwxyz"
_PLAIN = _table({c: c.lower() for c in f"{_SMALL}{_SMALL.upper()}0123456789\n"}, " ")
# In this outline of a text, one substring test finds what may be a mutation.
_OUTLINE = _table(dict.fromkeys("nhtmgbd", "m") | dict.fromkeys("AEIOUSBCDFGPT", "A"), " ")


def tokens(text: str) -> list[str]:
    """The plain tokens of a text."""
    folded = fold(text)
    return (folded if folded.isascii() else unspaced.spaced(folded)).split()


@lru_cache(maxsize=30_000)
def spellings(word: str, in_irish: bool = False) -> tuple[str, str]:
    """The plain and the loose tokens of a run of characters without spaces."""
    word = unicodedata.normalize("NFC", word)
    plain = " ".join(tokens(word))
    if in_irish:
        bare = irish.without_prefix(word)
        return plain, " ".join(map(irish.radical, tokens("agus" if word == "&" else loosened(bare))))
    loose = "and" if word == "&" else loosened(word)
    return plain, plain if loose == word.lower() else " ".join(tokens(loose))


def lines(values: Iterable[str], in_irish: bool = False) -> list[str]:
    """The lines to index for some values. Phrases do not run from one line into the next."""
    text = "\n".join(values)
    if text.isascii() and not in_irish and "'" not in text and "&" not in text:
        raw = text.encode()
        if b"mA" not in raw.translate(_OUTLINE):
            return raw.translate(_PLAIN, b"`").decode().split("\n")
    found = []
    for line in text.split("\n"):
        found += _spelt_out(line, in_irish)
    return "\n".join(found).encode().translate(_PLAIN, b"`").decode().split("\n")


def _spelt_out(line: str, in_irish: bool) -> list[str]:
    """A line's spellings, with its ordinary ASCII words still to be folded."""
    if not in_irish and b"mA" in line.encode().translate(_OUTLINE):
        in_irish = irish.MUTATED.search(line) is not None
    if not line.isascii():
        line = with_affixes_attached(line)
    elif not in_irish and "'" not in line and "&" not in line:
        return [line]
    words = line.split()
    special = [
        (place, spellings(word, in_irish))
        for place, word in enumerate(words)
        if in_irish or not word.isascii() or "'" in word or word == "&"
    ]
    varied = []
    for place, (plain, loose) in special:
        words[place] = plain
        if loose != plain:
            varied.append((place, loose))
    found = [" ".join(words)]
    if len(line) > _LONGEST_COPY:
        found += [loose for _, loose in varied]
    elif varied:
        for place, loose in varied:
            words[place] = loose
        found.append(" ".join(words))
    if in_irish:
        found.append(" ".join([IRISH + token for _, (_, loose) in special for token in loose.split()]))
    return found
