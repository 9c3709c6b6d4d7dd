"""Decoding ISO 5426, the extended Latin set of older UNIMARC exports."""

import re
from codecs import charmap_decode

# One row for each sixteen bytes from 0x80. U+FFFD marks a position that is not used.
_UPPER_HALF = (
    "��������\x98\x9c������"
    "��������\x98���\x9c���"
    "\xa0¡„£$¥†§′‘“«♭©℗®"
    "ʻʼ‚���‡·″’”»♯ʹʺ¿"
    "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u0315\u0312\u030b\u031b\u030c"
    "\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324\u0332\u0333\u0329\u032d�\ufe20\ufe21\ufe23"
    "�ÆĐ���Ĳ�ŁØŒ�Þ���"
    "�æđð�ıĳ�łøœßþ���"
)
_TABLE = bytes(range(0x80)).decode() + _UPPER_HALF
_ACCENTS_FIRST = re.compile("([\u0300-\u036f\ufe20-\ufe23]+)([^\x1f]?)")


def decode(field: bytes) -> str:
    """A field's text, with each accent after its letter, and U+FFFD for what the set does not define."""
    return _ACCENTS_FIRST.sub(lambda found: found[2] + found[1], charmap_decode(field, "strict", _TABLE)[0])
