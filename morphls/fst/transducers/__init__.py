"""An algebra of weighted transducers over an open alphabet."""
