"""The search for a counterexample: distributions that draw lines, and climbs that vary them."""
