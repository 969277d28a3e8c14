"""Figures as LaTeX."""
