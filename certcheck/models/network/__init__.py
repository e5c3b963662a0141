"""Networks, as a model."""
