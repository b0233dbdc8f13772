"""One module per family of diagnostics, and the embedded tests."""
