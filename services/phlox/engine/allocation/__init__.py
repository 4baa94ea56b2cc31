"""Who trades at one price, and how much (Options 3, Section 10)."""
