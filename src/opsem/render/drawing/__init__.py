"""Placing a figure, and drawing it as SVG, PNG or PDF."""
