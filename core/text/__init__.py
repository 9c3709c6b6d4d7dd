"""Folding text so that what a reader would call the same word matches."""
