"""A whole grammar as one transducer."""
