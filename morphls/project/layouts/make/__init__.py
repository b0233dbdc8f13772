"""Reads a build as data. Nothing here runs a Makefile, or any program that one names."""
