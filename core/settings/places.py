"""Where the gazetteer comes from, and how its places are linked."""

from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class PlaceSettings:
    logainm_api_key: str = field(default="", repr=False)
    logainm_api_url: str = "https://www.logainm.ie/api/v1.1/"
    place_rule: Literal["default", "linked-logainm"] = "default"
    bare_place_names: bool = False
