"""The engine for production and clusters: Elasticsearch."""
