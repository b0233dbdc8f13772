"""The protocols and records that front ends, engine and editor share."""
