"""The catalogue as an RDF graph: its generations on disk, their dumps, and SPARQL queries on them."""
