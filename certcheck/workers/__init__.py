"""Work in other processes, here or on a cluster, that can always be ended."""
