"""The decision: which group an equation has, and the evidence for it."""
