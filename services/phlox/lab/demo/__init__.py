"""The embedded exchange with simulated traders, and a view of it. See docs/demo.md."""

from phlox.lab.demo.run import Demo, Summary

__all__ = ["Demo", "Summary"]
