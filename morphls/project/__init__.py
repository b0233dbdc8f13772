"""Which files make a grammar, and in what order they apply."""
