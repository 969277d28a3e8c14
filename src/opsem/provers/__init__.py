"""Searching for proofs. What a prover proposes, the checker or the engine confirms."""
