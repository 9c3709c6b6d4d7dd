"""The embedded engine: Tantivy, in the data folder."""
