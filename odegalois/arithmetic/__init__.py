"""Number fields, polynomials, rational functions and their reductions, all on FLINT."""
