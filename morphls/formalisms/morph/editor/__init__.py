"""The editor's answers in `.morph` files and their tables."""
