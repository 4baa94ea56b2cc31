"""Order entry: commands from members into the log, and their reports back out."""
