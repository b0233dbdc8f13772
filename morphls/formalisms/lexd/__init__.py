"""Apertium's lexd: lexicons, and patterns that say in which order they follow each other."""
