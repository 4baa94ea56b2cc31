"""Loads an exchange at a set rate, and records what its clients sent and saw (docs/verify.md)."""

from phlox.lab.load.history import History
from phlox.lab.load.plan import Plan
from phlox.lab.load.run import Progress, run_load
from phlox.lab.load.timing import Step

__all__ = ["History", "Plan", "Progress", "Step", "run_load"]
