"""Risk protections (Options 3, Section 15)."""
