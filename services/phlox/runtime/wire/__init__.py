"""Phlx's binary market-data formats, without I/O: the messages, and the framing around them."""
