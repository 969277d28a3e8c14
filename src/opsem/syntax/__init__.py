"""Terms, and the parser and printer that a syntax section gives."""
