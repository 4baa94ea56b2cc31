"""The engine's whole state as plain messages, and back."""
