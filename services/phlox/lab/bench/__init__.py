"""Benchmarks. Every target is a ratio of two things measured in the same run."""
