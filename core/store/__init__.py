"""The SQLite store: the only truth, from which index and graph are rebuilt."""
