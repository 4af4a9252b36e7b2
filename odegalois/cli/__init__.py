"""The `odegalois` command."""
