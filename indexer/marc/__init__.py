"""Reading and writing MARC records in every container and encoding."""
