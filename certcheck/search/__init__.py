"""Search. Nothing here is trusted for a schedule, and each "no" names whom it trusts."""
