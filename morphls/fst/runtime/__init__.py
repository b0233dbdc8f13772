"""Finished transducers: their packed form, look-up, comparison, and the `.mfst` and `.att` files."""
