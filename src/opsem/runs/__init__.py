"""Running a program with a language's rules."""
