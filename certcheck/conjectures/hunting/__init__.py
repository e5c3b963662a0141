"""The search for a counterexample: laws that draw lines, and climbs that vary them."""
