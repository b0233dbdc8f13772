"""Runs the tests that grammars hold, and finds what they leave untested."""
