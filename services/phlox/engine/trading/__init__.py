"""Orders and quotes, from entry to execution."""
