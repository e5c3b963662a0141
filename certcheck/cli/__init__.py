"""Arguments in, exit code out. Each command imports its job only when it runs."""
