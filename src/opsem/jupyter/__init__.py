"""The kernel, its stepper widget, and starting Jupyter."""
