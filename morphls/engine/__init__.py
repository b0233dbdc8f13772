"""Analysis, generation, explanation and export, for any lexicon with any stages."""
