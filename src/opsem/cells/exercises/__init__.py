"""Quizzes, and the marking of students' derivations."""
