"""How the server is watched, and what stands in front of it."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from msgspec import Meta


@dataclass(frozen=True, kw_only=True)
class OperatingSettings:
    server_log: Literal["auto", "json", "text", "off"] = "auto"
    metrics: bool = False
    metrics_token: str = field(default="", repr=False)
    proxies: Annotated[int, Meta(ge=0, le=10)] = 0
