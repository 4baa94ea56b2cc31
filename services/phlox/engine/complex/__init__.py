"""Complex Orders (Options 3, Section 14)."""
