"""Closed forms, algebraic functions, Picard-Vessiot fields and reductions to lower order."""
