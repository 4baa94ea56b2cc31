"""What rests in a series, here and at away markets, and how the feeds show it."""
