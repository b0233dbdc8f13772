"""The ways to say which morphs there are and how they follow each other."""
