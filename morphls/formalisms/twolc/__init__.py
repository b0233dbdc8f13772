"""twolc, the two-level rule language of Xerox and HFST."""
