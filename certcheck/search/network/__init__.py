"""Schedules and refutations for networks."""
