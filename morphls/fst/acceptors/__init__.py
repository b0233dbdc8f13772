"""Automata over integers, whose arcs carry sets of labels."""
