"""What stands between a lexicon and its words: rules of every kind, and their cascade."""
