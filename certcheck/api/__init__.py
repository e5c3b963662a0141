"""The public functions, one file for each command. Each checks its arguments and hands over."""
