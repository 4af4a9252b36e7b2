"""Differential operators over K(x), first-order systems, and the constructions on them."""
