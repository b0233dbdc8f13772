"""Files, and what is kept from one compilation to the next."""
