"""The machine interfaces: Hydra, linked data, SPARQL, reconciliation and OAI-PMH."""

from flask import Flask


def register(app: Flask) -> None:
    """Add the machine interfaces to the portal."""
