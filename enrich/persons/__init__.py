"""Telling persons apart, and matching them to hubs."""
