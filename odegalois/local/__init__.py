"""Local analysis: places, exponents, Newton polygons, formal solutions, and characters."""
