"""What a run has heard from reports and feeds: told as events, and kept for `expect`."""
