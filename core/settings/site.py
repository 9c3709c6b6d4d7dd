"""The library's own face on the portal."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class SiteSettings:
    site_name: str = "nasc"
    languages: tuple[str, ...] = ("en", "ga")
