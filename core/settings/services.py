"""The terms and limits of the API and the other services for programs."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ServiceSettings:
    licence: str = ""
