"""What a picture says: its judgements, names and marks, in no format yet."""
