"""The theorems for all instances. Importing a module checks its proofs; `theorem` is its result."""
