"""The Opening Process, and halts (Options 3, Sections 8 and 9)."""
