"""Measurements of speed, memory and accuracy. They need the real data in ../shared/data."""
