"""What the public functions return, and the errors that they raise."""
