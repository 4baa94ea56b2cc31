"""Auctions and crosses (Options 3, Sections 12 and 13; Rule 1081)."""
