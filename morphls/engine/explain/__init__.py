"""Why a word is, or is not, derived."""
