"""Respecting away markets: re-pricing and routing (Options 5, Section 4)."""
