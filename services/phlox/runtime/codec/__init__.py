"""The formats of the records in the log."""
