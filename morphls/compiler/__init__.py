"""Compiles a grammar, whatever formalisms it is written in. It knows them only by their interface."""
