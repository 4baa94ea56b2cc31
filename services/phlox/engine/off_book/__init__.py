"""Cabinet and FLEX trading, in open outcry and on no book (Options 8, Sections 33 and 34)."""
