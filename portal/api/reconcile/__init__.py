"""The Reconciliation API 0.2, with which OpenRefine matches names to the catalogue's entities."""
