"""Faults in twolc files, above all those that HFST passes over, and the tests in their comments."""
