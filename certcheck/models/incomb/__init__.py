"""The paper's one-way line."""
