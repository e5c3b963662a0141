"""The optima and deadlines that a conclusion asks about, and the work that they may cost."""
