"""The binary feeds' numbered messages: kept in memory, and found again in the log."""

from phlox.market_data.channels.filling import Channels

__all__ = ["Channels"]
