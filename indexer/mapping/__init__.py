"""Turning MARC records into documents and headings, by the tables in mappings/marc."""

from indexer.mapping.identity import Identified, identify
from indexer.mapping.mapper import Mapped, Mapper
from indexer.mapping.mentions import Mention

__all__ = ["Identified", "Mapped", "Mapper", "Mention", "identify"]
