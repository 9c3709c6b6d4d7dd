"""Which search engine to use, and how to reach it."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class SearchSettings:
    elasticsearch_url: str = ""
    index_prefix: str = "nasc"
