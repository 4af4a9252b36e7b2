"""The public classes, as a thin front over the layers below."""
