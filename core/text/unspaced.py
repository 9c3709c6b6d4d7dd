"""Scripts that do not put spaces between words: each character is a token, and a word is a phrase."""

import re
from functools import cache
from typing import Any

_HAN = "\u3005-\u3007\u3400-\u4dbf\u4e00-\u9fff\U00020000-\U000323af"
_THAI_AND_LAO, _KANA, _HANGUL = "\u0e01-\u0eff", "\u3041-\u30ff", "\uac00-\ud7a3"
CHARACTER = re.compile(f"[{_HAN}{_THAI_AND_LAO}{_KANA}{_HANGUL}]")
_KEPT_APART = re.compile(f"({CHARACTER.pattern})")
_KATAKANA_TO_HIRAGANA = 0x60


@cache
def _converters() -> list[Any]:
    from opencc import OpenCC

    # Japanese forms reach the simplified ones by way of the traditional.
    return [OpenCC(name) for name in ("t2s", "jp2t", "t2s")]


@cache
def _token(character: str) -> str:
    if "ァ" <= character <= "ヶ":
        character = chr(ord(character) - _KATAKANA_TO_HIRAGANA)
    elif re.match(f"[{_HAN}]", character):
        for converter in _converters():
            character = converter.convert(character)
    return character


def spaced(folded: str) -> str:
    """Folded text with each such character on its own, and Chinese ones simplified."""
    # Every second part is such a character.
    parts = _KEPT_APART.split(folded)
    parts[1::2] = map(_token, parts[1::2])
    return " ".join(filter(None, map(str.strip, parts)))
