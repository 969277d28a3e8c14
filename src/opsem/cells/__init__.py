"""A cell: its directives, what outlives it, and its result."""
