"""A running text in the editor: its glosses, the guesses for an unknown word, and the entry that a guess adds."""
