"""Which search engine to use, and how to reach it."""

from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class SearchSettings:
    # A URL may hold a password, so none of these three appears when settings are printed.
    elasticsearch_url: str = field(default="", repr=False)
    elasticsearch_api_key: str = field(default="", repr=False)
    elasticsearch_password: str = field(default="", repr=False)
    elasticsearch_username: str = "elastic"
    elasticsearch_ca: str = ""
    elasticsearch_shards: int = 1
    elasticsearch_replicas: int | None = None
    index_prefix: str = "nasc"
