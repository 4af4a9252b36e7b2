"""Operators from text, and results as SymPy expressions."""
