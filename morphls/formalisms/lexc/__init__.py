"""lexc, the lexicon language of Xerox, HFST and foma."""
