"""The paper: its bounds, its algorithms, its chains and its reduction."""
