"""MARC language codes as BCP 47 tags."""

import re
from functools import lru_cache

_TAG = re.compile(r"([a-z]{2,3})((?:-[a-z0-9]{2,8})*)", re.IGNORECASE | re.ASCII)


@lru_cache(maxsize=1_000)
def language_tag(code: str) -> str:
    """`ga` for `gle`; empty for what is no language."""
    # Babel is slow to load, and only authority records need it.
    from babel.core import get_global

    match = _TAG.fullmatch(code.strip())
    if not match or (language := match[1].lower()) in ("und", "mul", "zxx"):
        return ""
    return str(get_global("language_aliases").get(language, language)).partition("_")[0] + match[2]
