"""Matching shards: each runs the engine on some partitions of the command log."""
