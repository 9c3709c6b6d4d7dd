"""Turning a MARC record into a description, by the tables in mappings/."""
