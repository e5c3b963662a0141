"""Painting a scene with Matplotlib: stations run to the right and time runs down."""
