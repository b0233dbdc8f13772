"""Words built by unification (Trost & Matiasek 1994), with ranked allomorphs (Trommer)."""
