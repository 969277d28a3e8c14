"""What the stepper shows at each position, for each kind of run."""
