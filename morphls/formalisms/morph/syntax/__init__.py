"""The `.morph` language: layout, grammar, syntax tree and formatter."""
