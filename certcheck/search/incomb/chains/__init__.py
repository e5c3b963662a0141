"""Chains of trains that use one hole in turn: planning them, and running them."""
