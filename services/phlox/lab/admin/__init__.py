"""Staff's work on a running exchange, in people's words. See docs/admin.md."""
