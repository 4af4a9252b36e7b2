"""Invariants, hyperexponential solutions, eigenrings and factors."""
