"""The duties that the exchange checks after the fact. See docs/surveillance.md."""
