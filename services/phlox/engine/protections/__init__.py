"""Risk protections (Options 3, Sections 15 to 18)."""
