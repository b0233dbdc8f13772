"""Default inheritance (Cahill 1993)."""
