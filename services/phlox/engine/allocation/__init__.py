"""Who trades at one price, and how much."""
