"""Tantivy's schema for an entry."""

from tantivy import Schema, SchemaBuilder

from core.search import columns
from core.search.fields import TEXT_COLUMNS, TEXT_FIELDS


def build_schema() -> Schema:
    builder = SchemaBuilder()
    for name in TEXT_FIELDS:
        builder.add_text_field(name, tokenizer_name="whitespace")
    builder.add_text_field("starts", tokenizer_name="whitespace", index_option="basic")
    for name in (*columns.UNCOUNTED, "point"):
        builder.add_text_field(name, tokenizer_name="raw", index_option="basic")
    for name in (*columns.COUNTED, *TEXT_COLUMNS):
        builder.add_text_field(name, fast=True, tokenizer_name="raw", index_option="basic")
    for name in (*columns.NUMBERS, *columns.ORDERS):
        builder.add_integer_field(name, fast=True)
    builder.add_float_field("weight", fast=True)
    builder.add_bytes_field("body", stored=True)
    return builder.build()
