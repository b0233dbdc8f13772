"""What the compilers pass in silence, though it is seldom meant."""
