"""Modules in positive characteristic: the MeatAxe, condensation and projective modules."""
