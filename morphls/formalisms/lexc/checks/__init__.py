"""Faults in lexc files, above all those that HFST passes over."""
