"""The Opening Process, and halts (Options 3, Section 8)."""
