"""OAI-PMH 2.0, answered from the search engine alone."""
