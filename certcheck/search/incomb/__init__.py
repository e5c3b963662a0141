"""The search on an in-comb. `optimum` has the questions, and `portfolio` shares out the work."""
