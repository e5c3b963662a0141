"""Results to words, tables, files and pictures."""
