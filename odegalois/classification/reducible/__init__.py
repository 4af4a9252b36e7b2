"""The whole group of a reducible equation of order 3 or 4; docs/reducible.md has the proof."""
