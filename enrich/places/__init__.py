"""The gazetteer, and links from records to it and from it outward."""
