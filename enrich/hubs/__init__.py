"""Outside dumps, prepared once into tables that the linkers query."""
