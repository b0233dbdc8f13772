"""Names and imports; turns syntax into morphology, incrementally."""
