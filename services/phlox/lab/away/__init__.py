"""Simulated away markets: a gRPC service of their own, and a client that sets their quotes."""

from phlox.lab.away.control import AwayControl
from phlox.lab.away.service import AwayMarkets

__all__ = ["AwayControl", "AwayMarkets"]
