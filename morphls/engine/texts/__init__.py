"""Running text: cutting it into sentences and words, and glossing these."""
