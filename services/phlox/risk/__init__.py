"""The risk monitor: whose quotes are removed where, and why."""
