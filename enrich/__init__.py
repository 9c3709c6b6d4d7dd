"""Preparing hubs and gazetteers, and linking the catalogue's entities to them."""
