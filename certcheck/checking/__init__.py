"""One file goes one way: it is read, its schedule judged, its claims settled, and a result made."""
