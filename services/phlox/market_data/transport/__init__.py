"""How the binary feeds reach their receivers: by Mold, its re-requests, and SoupBinTCP."""

from phlox.market_data.transport.servers import FeedServers

__all__ = ["FeedServers"]
