"""Entries from paradigm tables."""
