"""Finite-state automata and transducers. Knows no linguistics."""
