"""A run of `proofs`: its statements are split into chunks for workers, and the counts added up."""
