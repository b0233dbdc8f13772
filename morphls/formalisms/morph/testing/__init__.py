"""The `test` blocks of `.morph` files, as the runner takes them."""
