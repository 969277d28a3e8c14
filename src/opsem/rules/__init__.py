"""Reading rule files, compiling them, deriving with them, and saying why none applies."""
