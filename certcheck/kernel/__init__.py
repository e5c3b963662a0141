"""Everything that a verdict trusts: exact arithmetic on the standard library alone."""
