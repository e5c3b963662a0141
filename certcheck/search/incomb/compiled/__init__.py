"""Local search, compiled by Numba. Only a worker's task imports this, and only for a hard line."""
