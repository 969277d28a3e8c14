"""Results as text, SVG, LaTeX and HTML."""
