"""A reduction to scheduling: its source problem, its construction, and its two sides."""
