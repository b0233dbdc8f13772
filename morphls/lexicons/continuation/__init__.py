"""Lexicons of continuation classes, with flag diacritics and weights."""
