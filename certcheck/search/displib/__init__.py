"""Solutions of DISPLIB problems, and bounds on their cost."""
