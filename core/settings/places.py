"""Where the gazetteer comes from."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class PlaceSettings:
    logainm_api_key: str = ""
