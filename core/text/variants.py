"""The second spelling under which a word is found, beside its plain fold."""

import re

_APOSTROPHE = "['’ʼ‘`´]"
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        # l'étang, dell'arte, m'athair
        (rf"\b(?:[cdjlmnstb]|qu|un|(?:de|da|ne|su|a)ll){_APOSTROPHE}(?=\w\w)", ""),
        (rf"\bo{_APOSTROPHE}(?=\w\w)", "o "),
        (rf"(?<=\w){_APOSTROPHE}s\b", ""),
        # The Arabic article, romanised and not.
        (r"\b(?:wa-|bi-)?(?:[aeu]l|lil|a[dnrstz]|ash)-(?=[\wʻʿ‘'’ʼʾ]{3})", ""),
        (r"\b(?:[وبفك]?ال|لل)(?=\w{3})", ""),
        ("\u200c", ""),
    )
]
_SIGN = re.compile(f"{_APOSTROPHE}|[-ل\u200c]")
"""Each rewrite needs one of these."""
# Outside Irish, as in romanised Arabic and Sanskrit, a dot above stands for no h.
_LETTERS = str.maketrans(
    {"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa", "ء": ""}
    | dict(zip("ḃċḋḟġṁṗṡṫ", "bcdfgmpst", strict=True))
)
_PERSIAN_AFFIX = re.compile(r"(?:(?<=\bم[یي])|(?<=\bنم[یي])) (?=\w)|(?<=\w) (?=ها(?:[یي]{1,2})?\b)")


def loosened(word: str) -> str:
    """A word without elided articles or a possessive, its umlauts spelt out and its compounds closed."""
    word = word.lower()
    if _SIGN.search(word):
        for pattern, replacement in _REWRITES:
            word = pattern.sub(replacement, word)
    return word.translate(_LETTERS)


def with_affixes_attached(text: str) -> str:
    """Persian affixes written as words apart, joined as by the half-space that is the rule."""
    if " ها" in text or "می " in text or "مي " in text:
        return _PERSIAN_AFFIX.sub("\u200c", text)
    return text
