"""The readings that an unknown word would have if its stem were an entry."""
