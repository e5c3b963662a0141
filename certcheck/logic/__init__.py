"""Proofs for all instances. `terms`, `checker` and `rules` are trusted, and the rest is not."""
