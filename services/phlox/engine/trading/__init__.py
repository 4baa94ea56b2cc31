"""Orders and quotes, from entry to execution (Options 3, Sections 6 and 7)."""
