"""Files to kernel objects, and back."""
