"""Matrix groups and their representations. This layer knows no differential equation."""
