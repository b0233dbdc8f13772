"""What the languages of the Xerox family share."""
