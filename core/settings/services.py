"""The terms and limits of the API and the other services for programs."""

from dataclasses import dataclass
from typing import Annotated

from msgspec import Meta

Positive = Annotated[int, Meta(gt=0)]


@dataclass(frozen=True, kw_only=True)
class ServiceSettings:
    licence: Annotated[str, Meta(pattern=r"^(https?://[^\s<>\"{}|\\^`]+)?$")] = ""
    admin_email: Annotated[str, Meta(pattern=r"^(\S+@\S+\.\S+)?$")] = ""
    oai_namespace: Annotated[str, Meta(pattern=r"^([a-zA-Z][a-zA-Z0-9-]*(\.[a-zA-Z][a-zA-Z0-9-]*)+)?$")] = ""
    oai_page_size: Annotated[int, Meta(gt=0, le=1000)] = 100
    sparql_seconds: Annotated[float, Meta(gt=0, le=3600)] = 10.0
    sparql_memory_mb: Positive = 512
    sparql_result_mb: Positive = 32
    sparql_concurrency: Positive = 2
