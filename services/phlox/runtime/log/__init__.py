"""What the records in the log hold, and how they are written and read."""
