"""The front ends: one package for each kind of grammar file."""
