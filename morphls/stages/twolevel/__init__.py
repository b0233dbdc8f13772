"""Two-level rules with feature filters (Trost 1990)."""
