"""Readers for tables of entries and of tests."""
